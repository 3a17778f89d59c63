package io.tightbeam.cli;

import static java.util.Objects.requireNonNull;

import io.tightbeam.command.CliException;
import io.tightbeam.command.Console;
import io.tightbeam.command.Subcommand;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.frame.Provenance;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.FrameDialect;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints saved frames and evidence, and checks what can be checked. */
@Command(
        name = "inspect",
        description =
                "Prints frames as a tree, verifies their signatures, integrity and chain offline, and decrypts them if it has the key. Prints evidence with its hashes.")
final class InspectCommand implements Subcommand {
    @Parameters(
            arity = "1..*",
            paramLabel = "FILE",
            description = "A frame or evidence in DER or hex, or - for standard input.")
    List<String> files = new ArrayList<>();

    @Mixin
    KeyOptions options = new KeyOptions();

    @Option(
            names = "--at-signing-time",
            description = "Judge a certificate that is no longer valid at the time its frame claims to have been made.")
    boolean atSigningTime;

    @Option(names = "--require-signature", description = "Fail unless a trusted signer has signed every frame.")
    boolean requireSignature;

    @Option(
            names = "--export-cms",
            paramLabel = "FILE",
            description =
                    "Write one frame's signature to FILE as detached CMS and what was signed to FILE.content, and print the openssl command that verifies them.")
    @Nullable
    Path export;

    @Override
    public void run(Console console) throws IOException {
        if (export != null && files.size() > 1) {
            throw new CliException(
                    "--export-cms takes one frame but " + files.size() + " are given", "export each in turn");
        }
        if (requireSignature && options.trust.isEmpty()) {
            throw new CliException("--require-signature must know who may sign", "give --trust");
        }
        FrameDialect.named(options.dialect);
        Keys keys = options.load(console, true);
        Inspector inspector = new Inspector(keys, atSigningTime, requireSignature);
        List<Inspection> inspections = new ArrayList<>();
        List<Tree> evidence = new ArrayList<>();
        List<String> failures = new ArrayList<>();
        for (String file : files) {
            try {
                byte[] der = FrameFiles.readDer(file, console);
                if (EvidenceTree.claims(der)) {
                    evidence.add(inspectEvidence(Inputs.name(file), der));
                } else {
                    inspections.add(
                            inspector.inspect(Inputs.name(file), FrameFiles.decode(file, der, options.dialect)));
                }
            } catch (CliException | IOException e) {
                failures.add(Failures.describe(e));
            }
        }
        if (files.size() > 1) {
            failures.forEach(failure -> console.print("FAILED: " + failure));
        }
        evidence.forEach(tree -> tree.print(console));
        Links.check(inspections, keys);
        int unchecked = 0;
        for (Inspection inspection : inspections) {
            FrameTree.print(inspection, console);
            inspection.failures().forEach(check -> failures.add(inspection.name + ": " + check.detail()));
            unchecked += inspection.count(Inspection.Result.UNCHECKED);
        }
        if (!failures.isEmpty()) {
            throw new CliException(
                    failures.get(0) + (failures.size() == 1 ? "" : " (and " + (failures.size() - 1) + " more)"));
        }
        if (!inspections.isEmpty()) {
            console.print(
                    unchecked == 0 ? "No check failed." : "No check failed, but " + unchecked + " could not be made.");
        }
        if (export != null) {
            export(inspections.get(0), export, console);
        }
    }

    private Tree inspectEvidence(String name, byte[] der) {
        if (requireSignature || export != null) {
            throw new CliException(name + " is evidence, which has no signature", "give frames alone");
        }
        return EvidenceTree.of(name, der);
    }

    private void export(Inspection inspection, Path signature, Console console) throws IOException {
        Provenance.DetachedSignature detached = Optional.ofNullable(inspection.provenance)
                .flatMap(Provenance::detachedSignature)
                .orElseThrow(() ->
                        new CliException(inspection.name + " has no signature with a known certificate to export"));
        Path content = Path.of(signature + ".content");
        for (Path target : List.of(signature, content)) {
            Inputs.checkTarget(
                    target, Stream.concat(options.files(), files.stream().map(Path::of)));
        }
        Files.write(signature, detached.cms());
        Files.write(content, detached.content());
        String trust = options.trust.size() == 1 ? Console.quoted(options.trust.get(0)) : "CA.pem";
        console.print("Wrote " + signature + " and " + content + ". Verify them with:");
        console.print("openssl cms -verify -binary -inform DER -in " + Console.quoted(signature) + " -content "
                + Console.quoted(content) + " -CAfile " + trust + " -no-CApath -no-CAstore -partial_chain -purpose any"
                + (inspection.judgedAtSigning ? " -attime " + inspection.frame.order() / 1000 : "")
                + " -out /dev/null");
        X509Certificate signer = FrameAccess.get()
                .claimedChain(requireNonNull(inspection.provenance))
                .get(0);
        KeyAlgorithm algorithm = KeyAlgorithm.of(signer.getPublicKey()).orElseThrow();
        if (!Set.of(KeyAlgorithm.SECP256K1, KeyAlgorithm.P_256, KeyAlgorithm.P_384)
                .contains(algorithm)) {
            console.note("This signature is by a key of " + algorithm + ", which OpenSSL 3.0 cannot verify in CMS");
        }
    }
}
