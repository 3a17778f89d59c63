package io.tightbeam.der.internal;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import java.util.List;

/** A sealed type as a CHOICE: written by the value's class, read by the next tag. */
record ChoiceBinding(String name, Branch[] branches, Branch[] byTag) implements Binding {
    record Branch(String step, Class<?> type, Binding binding) {}

    static Binding of(Shape.Choice choice, Class<?> type, Binder binder) {
        List<Shape.Alternative> alternatives = choice.alternatives();
        Branch[] branches = new Branch[alternatives.size()];
        Branch[] byTag = new Branch[TagSet.TAGS];
        for (int i = 0; i < branches.length; i++) {
            Shape shape = alternatives.get(i).shape();
            branches[i] = new Branch("." + alternatives.get(i).name(), binder.classOf(shape), binder.bind(shape));
            for (int tag : binder.schema().tags(shape)) {
                byTag[tag] = branches[i];
            }
        }
        return new ChoiceBinding(type.getSimpleName(), branches, byTag);
    }

    @Override
    public Object read(DerReader in) {
        Branch branch = byTag[in.peekTag()];
        if (branch == null) {
            throw in.error("No alternative of " + name + " starts with " + Tags.name(in.peekTag()));
        }
        try {
            return branch.binding.read(in);
        } catch (RuntimeException e) {
            throw Fault.under(branch.step, e);
        }
    }

    @Override
    public void write(Object value, DerWriter out) {
        Branch branch = branchOf(value);
        try {
            branch.binding.write(value, out);
        } catch (RuntimeException e) {
            throw Fault.under(branch.step, e);
        }
    }

    private Branch branchOf(Object value) {
        for (Branch branch : branches) {
            if (branch.type.isInstance(value)) {
                return branch;
            }
        }
        throw new IllegalArgumentException(value.getClass().getName() + " is not a " + name);
    }
}
