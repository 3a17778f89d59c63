package io.tightbeam.spring.internal;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.spring.internal.properties.TightbeamProperties;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says once that an application has signed messages but is not strict. */
public final class StrictNotice {
    public static final String BEAN = "tightbeamStrictNotice";

    private static final Logger LOG = LoggerFactory.getLogger(StrictNotice.class);

    private final AtomicBoolean due;

    public StrictNotice(TightbeamProperties properties) {
        this.due =
                new AtomicBoolean(!properties.strict() && properties.dialect().equals(FrameDialect.STANDARD.name()));
    }

    /** Takes note of the types of a servlet, or of a client's calls. */
    public void see(Class<?> request, Class<?> reply) {
        for (Class<?> type : List.of(request, reply)) {
            if (due.get() && isSigned(type) && due.getAndSet(false)) {
                LOG.warn(
                        "{} is signed, but tightbeam.strict is off, so a relay can still cut streams short or answer for a servlet"
                                + " unseen. Set it once every peer is upgraded and has tightbeam.send-strict",
                        type.getSimpleName());
            }
        }
    }

    private static boolean isSigned(Class<?> type) {
        boolean untyped =
                List.of(Frame.class, OpenedFrame.class, Void.class, void.class).contains(type);
        return !untyped && MessageType.isSigned(MessageType.of(type));
    }
}
