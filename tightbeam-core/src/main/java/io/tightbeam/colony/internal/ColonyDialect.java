package io.tightbeam.colony.internal;

import io.tightbeam.der.DerReader;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.Dialects;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.transport.internal.spi.Dialect;

/** The choices about colonies on which wire dialects differ. Implementations are found by {@link Dialects}. */
public interface ColonyDialect extends Dialects.Named {
    ColonyDialect STANDARD = Dialect.STANDARD::name;

    static ColonyDialect of(Dialect dialect) {
        return Dialects.find(ColonyDialect.class, STANDARD, dialect.name());
    }

    /**
     * Returns whether this dialect lacks a field for the servlet's name. Each servlet then has an address of its own, which gateways dial,
     * and whatever reaches a hive's own address is a command.
     */
    default boolean addressPerServlet() {
        return false;
    }

    /** Returns whether a frame that reaches a gateway without naming a servlet is a hive's request. */
    default boolean isHiveRequest(Frame unnamed) {
        return !unnamed.isCompressed()
                && !unnamed.isConfidential()
                && isHiveRequest(FrameAccess.get().message(unnamed).reader());
    }

    /** Returns whether such a frame's plaintext message is a hive's request. */
    default boolean isHiveRequest(DerReader message) {
        return false;
    }

    /** Returns a colony message as peers of this dialect can read it; it keeps its sealed interface or record type. */
    default Object outgoing(Object message) {
        return message;
    }

    /** Returns the id for a signed colony frame. Orders rise strictly among the frames that share one. */
    default String frameId(String usual) {
        return usual;
    }

    /** Returns whether a hive must always reply with a frame, because gateways treat a reply without one as a failure. */
    default boolean needsReplyFrame() {
        return false;
    }
}
