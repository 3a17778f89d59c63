package io.tightbeam.crypto.internal.files;

import io.tightbeam.crypto.CredentialException;
import org.jspecify.annotations.Nullable;

/** The password for encrypted keys, if one was given, and what to say when it does not open them. */
public final class Password {
    public static final Password NONE = new Password(null);

    private final char @Nullable [] characters;

    public Password(char @Nullable [] characters) {
        this.characters = characters == null ? null : characters.clone();
    }

    /** Returns a copy. With no password that is the empty one, which is how tools protect a file that has none. */
    char[] characters() {
        return characters == null ? new char[0] : characters.clone();
    }

    CredentialException refusedBy(String name) {
        if (characters == null || characters.length == 0) {
            return new CredentialException(name + " is encrypted, and no password was given", "set its password");
        }
        boolean lineBreak = characters[characters.length - 1] == '\n';
        return new CredentialException(
                "The password does not open " + name,
                lineBreak
                        ? "remove the line break at the end of the password"
                        : "correct the password or, if it is right, replace the damaged file");
    }
}
