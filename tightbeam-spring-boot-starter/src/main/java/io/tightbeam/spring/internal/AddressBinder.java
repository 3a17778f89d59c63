package io.tightbeam.spring.internal;

/** An extension's bean that ties the addresses of its transport to something of this context's. */
public interface AddressBinder {
    /** Returns what core should be given for {@code address}, which is that very text if the transport is another. */
    String bind(String address);
}
