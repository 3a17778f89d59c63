package io.tightbeam.crypto.internal.files;

import io.tightbeam.crypto.CredentialException;
import java.nio.CharBuffer;
import java.util.regex.Pattern;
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
        return refusedBy(name, "correct the password or, if it is right, replace the damaged file");
    }

    /** For an entry of a key store that is already open, and so is not damaged. */
    CredentialException refusedByEntry(String name) {
        return refusedBy(name, "give the key's own password, which may differ from the store's");
    }

    /** For a file that the password has opened. */
    static CredentialException refusedByKeyIn(String name) {
        return new CredentialException(
                "The password opens " + name + " but not its private key, which has a password of its own",
                "copy the key to a file with one password: 'keytool -importkeystore -srckeystore OLD -srcstoretype JKS"
                        + " -destkeystore NEW.p12 -srcalias ALIAS -destkeypass NEW_PASSWORD' also reads PKCS#12");
    }

    private CredentialException refusedBy(String name, String usualFix) {
        if (characters == null || characters.length == 0) {
            return new CredentialException(name + " is encrypted, and no password was given", "set its password");
        }
        return new CredentialException(
                "The password does not open " + name, fixFor(CharBuffer.wrap(characters), usualFix));
    }

    /** Names what commonly comes along with a password from a file or a variable. */
    private static String fixFor(CharSequence password, String usualFix) {
        if (Pattern.matches("(?s).*[\r\n]", password)) {
            return "remove the line break at the end of the password";
        }
        if (Pattern.matches("(?s)[\\h\\p{Cf}].*|.*[\\h\\p{Cf}]", password)) {
            return "check the space, byte-order mark or other invisible character at one end of the password";
        }
        if (Pattern.matches("[\"'‘“].*[\"'’”]", password)) {
            return "check whether the quotes around the password belong to it";
        }
        return Pattern.matches("\\$\\{.*}", password) ? "set the variable that the password refers to" : usualFix;
    }
}
