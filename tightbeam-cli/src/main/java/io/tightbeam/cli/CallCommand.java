package io.tightbeam.cli;

import static java.util.Objects.requireNonNull;

import io.tightbeam.cli.internal.json.JsonText;
import io.tightbeam.cli.internal.json.Untyped;
import io.tightbeam.command.CliException;
import io.tightbeam.command.Console;
import io.tightbeam.command.Subcommand;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.DerException;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.body.Demands;
import io.tightbeam.servlet.internal.Catalog;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.ServletNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Sends one request and prints its reply. Whatever could stop it is checked before the request leaves. */
@Command(name = "call", description = "Calls a servlet and prints its reply as JSON.")
final class CallCommand implements Subcommand {
    private static final char REPLACEMENT = 0xfffd;

    @Mixin
    ServerOptions server = new ServerOptions();

    @Option(names = "--servlet", paramLabel = "NAME", description = "Default: the server's default servlet.")
    String servlet = "";

    @ArgGroup(multiplicity = "1")
    Source source = new Source();

    @Option(
            names = "--recipient",
            paramLabel = "PEM",
            description =
                    "Encrypt to this certificate, whose holder alone may sign the reply. Needed behind a gateway.")
    @Nullable
    Path recipient;

    @Option(names = "--sign", description = "Sign the request even if its type does not demand it.")
    boolean sign;

    @Option(names = "--encrypt", description = "Encrypt the request even if its type does not demand it.")
    boolean encrypt;

    @Option(names = "--signed-reply", description = "Refuse a reply that no trusted signer has signed.")
    boolean signedReply;

    @Option(names = "--encrypted-reply", description = "Refuse a reply that is not encrypted.")
    boolean encryptedReply;

    @Option(
            names = "--save",
            paramLabel = "FILE",
            description = "Write the request's frame, as DER, before sending it.")
    @Nullable
    Path save;

    @Option(names = "--save-reply", paramLabel = "FILE", description = "Write the reply's frame, as DER.")
    @Nullable
    Path saveReply;

    /** Where the request comes from. */
    static final class Source {
        @Option(names = "--json", paramLabel = "TEXT", description = "The message; or @FILE, or - for standard input.")
        @Nullable
        String json;

        @Option(names = "--frame", paramLabel = "FILE", description = "A frame, in DER or hex, to send as it is.")
        @Nullable
        String frame;

        @Nullable
        String file() {
            if (json == null) {
                return frame;
            }
            return json.startsWith("@") ? json.substring(1) : json.equals(Inputs.STANDARD_INPUT) ? json : null;
        }
    }

    @Override
    public void run(Console console) throws IOException {
        checkTargets();
        Keys keys = server.keys.load(console, false);
        List<X509Certificate> named =
                recipient == null ? null : KeyLoader.create().recipientChain(KeySource.file(recipient));
        Frame given = source.frame == null
                ? null
                : FrameFiles.decode(source.frame, FrameFiles.readDer(source.frame, console), server.keys.dialect);
        JsonText json = given == null ? json(console) : null;
        if (!servlet.isEmpty()) {
            ServletNames.check(servlet);
        }
        try {
            call(console, keys, named, given, json);
        } catch (CallException e) {
            throw server.explain(e);
        }
    }

    private void call(
            Console console,
            Keys keys,
            @Nullable List<X509Certificate> named,
            @Nullable Frame given,
            @Nullable JsonText json)
            throws IOException {
        Deadline deadline = Deadline.after(server.deadline);
        Optional<Discovery> told = discover(keys, deadline, console);
        Catalog.Entry entry = told.map(each -> each.entry(servlet))
                .orElse(new Catalog.Entry(
                        servlet, false, new Catalog.AnyFrame(), new Catalog.AnyFrame(), Optional.empty()));
        boolean keyGiven = json != null && (named != null || keys.sharedKey() != null);
        Message request =
                Message.of(json == null ? new Catalog.AnyFrame() : entry.request(), sign, encrypt || keyGiven);
        Message reply = Message.of(entry.reply(), signedReply, encryptedReply);
        byte[] body = json == null
                ? null
                : request.shape() == null ? json.bytes() : request.shape().encode(json);
        checkKeys(keys, request, reply);

        List<X509Certificate> to = named;
        if (json != null && request.demands().confidential() && !keyGiven) {
            to = told.orElseThrow().recipient(keys.trust(), keys.strict());
            console.note("Encrypting to " + Certificates.describe(to.get(0))
                    + ", the authenticated server's own key from its schema; --recipient names another");
        }
        Security security = keys.security(
                told.flatMap(each -> Profiles.of(each.catalog().algorithms())),
                Stream.of(request.bound(), reply.bound())
                        .filter(Objects::nonNull)
                        .toList());
        reply.demands().profile(security);
        ClientBuilder builder = server.client(security);
        Optional.ofNullable(to).ifPresent(chain -> builder.recipientChain(() -> chain));
        Optional.ofNullable(keys.sharedKey()).map(SharedKey::name).ifPresent(builder::sharedKey);
        try (Client client = builder.build()) {
            Frame frame;
            if (body == null) {
                frame = requireNonNull(given);
                request.demands().check(frame, "The command line");
            } else {
                boolean saltAgrees = told.orElseThrow().catalog().salted() == (keys.salt() != null);
                frame = build(
                        client.frame().forServlet(entry.name()).messageBytes(body), request, reply, keys, saltAgrees);
            }
            if (save != null) {
                Files.write(save, frame.encode());
            }
            show(send(client, entry, frame, reply, deadline), reply, console);
        }
    }

    private Optional<Discovery> discover(Keys keys, Deadline deadline, Console console) {
        Optional<Discovery> told = Optional.empty();
        try {
            told = Discovery.ask(server, keys, Optional.of(servlet), deadline);
        } catch (CallException e) {
            // A gate may keep the schema from a caller whom it lets through to the servlet.
            boolean gated =
                    e.getCause() == null && (e.status() == Status.FORBIDDEN || e.status() == Status.UNAUTHORIZED);
            if (source.frame == null || !gated) {
                throw e;
            }
        }
        if (told.isEmpty() && source.frame == null) {
            throw new CliException(
                    "The server publishes no schema, so JSON cannot be encoded for it",
                    Discovery.TURN_ON + ", or send a --frame");
        }
        if (told.isEmpty()) {
            console.note("The server tells no schema, so the reply's shape and demands are unknown");
        }
        return told;
    }

    private JsonText json(Console console) throws IOException {
        String file = source.file();
        if (file != null) {
            return JsonText.parse(Inputs.name(file), Inputs.text(file, Inputs.read(file, console)));
        }
        String text = requireNonNull(source.json);
        if (text.indexOf(REPLACEMENT) >= 0) {
            throw new CliException(
                    "--json holds characters that were lost on the way from the shell",
                    "use a UTF-8 locale, JSON escapes, or --json @FILE");
        }
        return JsonText.parse("--json", text);
    }

    private void checkTargets() throws IOException {
        List<Path> taken = new ArrayList<>(server.keys.files().toList());
        Optional.ofNullable(recipient).ifPresent(taken::add);
        Optional.ofNullable(source.file()).map(Path::of).ifPresent(taken::add);
        for (Path target : Stream.of(save, saveReply).filter(Objects::nonNull).toList()) {
            Inputs.checkTarget(target, taken.stream());
            taken.add(target);
        }
    }

    private void checkKeys(Keys keys, Message request, Message reply) {
        Identity identity = keys.identity();
        if (source.frame == null && request.demands().nonRepudiable() && identity == null) {
            throw new CliException("The request must be signed", "give --cert and --key");
        }
        if ((reply.demands().nonRepudiable()
                        || (keys.strict() && request.demands().nonRepudiable()))
                && keys.trust() == null) {
            throw new CliException("The reply must be signed by someone you trust", "give --trust");
        }
        if (reply.demands().confidential()
                && keys.sharedKey() == null
                && (identity == null || identity.decrypter().isEmpty())) {
            throw new CliException(
                    "The reply must be encrypted",
                    "give a --cert and --key that can decrypt or have a key-agreement pair beside them, or a --shared-key");
        }
    }

    private static Frame build(FrameBuilder builder, Message request, Message reply, Keys keys, boolean saltAgrees) {
        FrameAccess.get().demand(builder, request.demands());
        boolean signed = request.demands().nonRepudiable();
        if (reply.demands().confidential() && keys.sharedKey() == null) {
            builder.sign().confidentialReply();
            signed = true;
        }
        if (!signed) {
            // With no signature to do it, two digests let inspect find damage anywhere in a saved frame.
            builder.frameIntegrity();
            if (saltAgrees) {
                builder.messageIntegrity();
            }
        }
        return builder.build();
    }

    private static Optional<OpenedFrame> send(
            Client client, Catalog.Entry entry, Frame frame, Message reply, Deadline deadline) {
        ServletRef<Frame, OpenedFrame> ref = entry.name().isEmpty()
                ? client.defaultServlet(Frame.class, OpenedFrame.class)
                : client.servlet(entry.name(), Frame.class, OpenedFrame.class);
        try {
            OpenedFrame opened = ref.call(frame, deadline);
            FrameAccess.get()
                    .checkDemands(
                            opened,
                            reply.demands(),
                            entry.reply() instanceof Catalog.Typed typed ? typed.name() : "The command line");
            return Optional.of(opened);
        } catch (FrameException e) {
            throw new CliException("The servlet ran, but its reply was refused: " + e.getMessage());
        } catch (CallException e) {
            boolean silent =
                    e.getCause() instanceof FrameException cause && cause.fault() == FrameException.Fault.ABSENT;
            if (silent && reply.shape() == null && reply.demands().equals(Demands.NONE)) {
                return Optional.empty();
            }
            throw e;
        }
    }

    private void show(Optional<OpenedFrame> answer, Message reply, Console console) throws IOException {
        if (answer.isEmpty()) {
            console.note("The servlet accepted the call and sent no reply");
            console.print("null");
            return;
        }
        OpenedFrame opened = answer.get();
        opened.provenance()
                .signer()
                .ifPresent(signer -> console.note("The reply is signed by " + Certificates.describe(signer)));
        try {
            if (reply.shape() == null) {
                Untyped.print(opened.messageBytes(), console.json());
            } else {
                reply.shape().print(opened.messageBytes(), console.json());
            }
        } catch (DerException e) {
            throw new CliException("The servlet ran, but its reply does not fit the schema: " + e.getMessage());
        } finally {
            if (saveReply != null) {
                Files.write(saveReply, opened.frame().encode());
            }
        }
    }
}
