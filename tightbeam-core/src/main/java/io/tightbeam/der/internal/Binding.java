package io.tightbeam.der.internal;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;

/**
 * Reads and writes the Java values of one shape, none of which is null.
 *
 * <p>Most implementations are records because the JIT compiler trusts a record's fields to be constant, and so can
 * inline a whole tree of bindings.
 */
interface Binding {
    Object read(DerReader in);

    void write(Object value, DerWriter out);
}
