package io.tightbeam.transport.internal.client;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.trust.KnownParty;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.internal.EncryptionKey;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.FrameKeys;
import io.tightbeam.frame.internal.body.KeyNeeds;
import io.tightbeam.frame.internal.body.MessageType;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The keys for requests to one servlet; {@code servlet} is empty if they name none. */
public record ClientKeys(ClientSettings settings, String servlet) implements FrameKeys {
    @Override
    public Security security() {
        return settings.security();
    }

    @Override
    public @Nullable EncryptionKey encryptionKey() {
        SharedKey shared = settings.sharedKey();
        if (shared != null) {
            return new EncryptionKey.Shared(shared);
        }
        KnownParty recipient = settings.recipient();
        return recipient == null ? null : new EncryptionKey.Recipient(recipient.certificate());
    }

    @Override
    public @Nullable String servletName() {
        return servlet.isEmpty() ? null : servlet;
    }

    public FrameBuilder frame() {
        return FrameAccess.get().builder(settings.dialect().frames(), settings.clock(), this);
    }

    /** Protects a request so that the server can encrypt its reply: to the holders of its key, or to its signer. */
    void inviteConfidentialReply(FrameBuilder request) {
        if (settings.sharedKey() != null) {
            request.encrypt();
        } else {
            request.sign().confidentialReply();
        }
    }

    /** Returns whether every request of this type is signed, because it or its reply's type demands that. */
    boolean signs(@Nullable MessageType<?> request, @Nullable MessageType<?> reply) {
        return MessageType.isSigned(request)
                || (request != null && reply != null && reply.demands().confidential() && settings.sharedKey() == null);
    }

    private void checkStrict(String who, @Nullable MessageType<?> request, @Nullable MessageType<?> reply) {
        boolean isProtected = Stream.of(request, reply)
                .anyMatch(type -> type != null
                        && (type.demands().nonRepudiable() || type.demands().confidential()));
        if (isProtected && servlet.isEmpty()) {
            throw new CredentialException(
                    who + " is strict, and a relay could give a call that names no servlet to any", "name the servlet");
        }
        if (signs(request, reply) && security().signerTrustStore().isEmpty()) {
            throw new CredentialException(
                    who + " is strict, so it takes only signed answers to its signed requests",
                    "give it a trust store that says who may sign");
        }
    }

    /** Throws {@link CredentialException} unless these keys meet what the two types demand. */
    void check(@Nullable MessageType<?> request, @Nullable MessageType<?> reply) {
        String who = "Client '" + settings.name() + "'";
        KeyNeeds.toSend(request, security(), who);
        KeyNeeds.toReceive(reply, security(), who);
        if (settings.isStrict()) {
            checkStrict(who, request, reply);
        }
        if (request != null && request.demands().confidential() && encryptionKey() == null) {
            throw KeyNeeds.lacks(
                    who, request, "sends", "encryption", "give it a recipient's certificate or name a shared key");
        }
        if (request != null
                && request.demands().confidential()
                && encryptionKey() instanceof EncryptionKey.Recipient to) {
            Certificates.checkRecipient(to.certificate());
        }
        if (reply != null
                && reply.demands().confidential()
                && settings.sharedKey() == null
                && security().identity().flatMap(Identity::decrypter).isEmpty()) {
            throw KeyNeeds.lacks(
                    who, reply, "receives", "encryption", "give it an identity that can decrypt or name a shared key");
        }
    }
}
