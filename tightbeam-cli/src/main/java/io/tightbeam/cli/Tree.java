package io.tightbeam.cli;

import io.tightbeam.command.Console;
import java.util.ArrayList;
import java.util.List;

/** A labelled node with its children, printed with guide lines. */
record Tree(String label, List<Tree> children) {
    Tree(String label) {
        this(label, new ArrayList<>());
    }

    /** Adds a child and returns it. */
    Tree add(String child) {
        Tree node = new Tree(child);
        children.add(node);
        return node;
    }

    void print(Console console) {
        console.print(label);
        printChildren("", console);
    }

    private void printChildren(String prefix, Console console) {
        for (int i = 0; i < children.size(); i++) {
            boolean last = i == children.size() - 1;
            console.print(prefix + (last ? "`- " : "|- ") + children.get(i).label);
            children.get(i).printChildren(prefix + (last ? "   " : "|  "), console);
        }
    }
}
