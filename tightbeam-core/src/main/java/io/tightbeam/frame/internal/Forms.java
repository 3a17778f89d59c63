package io.tightbeam.frame.internal;

/**
 * What a frame's verified signature or cipher says about the forms that its sender uses.
 *
 * @param strict whether the frame is in a strict form, which shows that its sender can read the others too
 * @param wantsSignedAnswer whether its sender takes no unsigned answer
 */
public record Forms(boolean strict, boolean wantsSignedAnswer) {
    public static final Forms NONE = new Forms(false, false);
}
