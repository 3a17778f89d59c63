package io.tightbeam.frame;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * States what every frame carrying this message type must provide.
 *
 * <p>Senders apply the demands and receivers refuse a frame that falls short. A type also demands whatever its
 * components, list elements and alternatives demand, so wrapping a message never weakens it.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface Beamable {
    /** The frame is signed by someone the receiver trusts. */
    boolean nonRepudiable() default false;

    /** The message is encrypted, to a recipient's certificate or with a shared key. */
    boolean confidential() default false;

    /** 1 or 2 stands for {@link #nonRepudiable} and {@link #confidential} together, and binds no algorithms. */
    int level() default 0;

    /** Names the profile whose digest, cipher and kind of signing key the frame must use wherever it uses any. */
    String profile() default "";

    /** The message is compressed, with zstd unless the sender chooses otherwise. */
    boolean compressed() default false;

    /** The frame has a priority, {@link Priority#NORMAL} unless the sender chooses otherwise. */
    boolean prioritized() default false;

    /** The frame holds a digest of the message. */
    boolean messageIntegrity() default false;

    /** The frame holds a digest of its version and metadata. */
    boolean frameIntegrity() default false;

    /** The lowest version a frame may have. Other demands raise it as they need; naming one below theirs does not compile. */
    Version minVersion() default Version.V0;
}
