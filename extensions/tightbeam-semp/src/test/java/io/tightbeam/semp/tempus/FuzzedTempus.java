package io.tightbeam.semp.tempus;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.Identity;
import io.tightbeam.semp.internal.etf.EtfWriter;
import io.tightbeam.semp.internal.net.Endpoints;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.semp.internal.net.FuzzedMessages;
import io.tightbeam.semp.internal.net.Refusal;
import io.tightbeam.testing.fuzz.Parser;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** TEMPUS's tokens, descriptors, adverts and gossip. */
public final class FuzzedTempus {
    private static final Clock CLOCK = Clock.fixed(Instant.ofEpochSecond(1000), ZoneOffset.UTC);

    private final Identity producer = TempusIdentity.generate();
    private final Identity self = TempusIdentity.generate();
    private final byte[] key = Ed25519.keyOf(self);
    private final Grant grant = TokenIssuer.of(() -> producer).withClock(CLOCK).issue(PeerType.EDGE, key);
    private final Descriptor peer =
            new Descriptor(Descriptor.idOf(key), key, Addresses.parse("[::1]:7"), Token.read(grant.token()));
    private final Verifier verifier =
            new Verifier(peer.token().keyId(), grant.producerKey(), CLOCK, Duration.ofSeconds(5));

    public List<Parser> parsers() {
        List<byte[]> requests = Stream.of(
                        Entry.message("shuffle", PeerType.EDGE, List.of(new Entry(peer, 3))),
                        Fields.message("sample")
                                .withAtom("store", "tempus_edge")
                                .with("n", 8))
                .map(message -> EtfWriter.write(message.term()))
                .toList();
        return List.of(
                Parser.of(
                        "token",
                        List.of(grant.token()),
                        bytes -> {
                            Token token = Token.read(bytes);
                            assertThat(token.halfLife()).isBetween(token.from(), token.until());
                        },
                        Refusal.class),
                FuzzedMessages.parser("descriptor", List.of(EtfWriter.write(peer.toTerm())), this::descriptor),
                FuzzedMessages.parser("gossip", requests, this::answer),
                FuzzedMessages.parser(
                        "advert",
                        List.of(EtfWriter.write(Fields.message("advert")
                                .with("ver", 1)
                                .with("d", peer.toTerm())
                                .term())),
                        advert -> assertThat(Door.bound(advert, self.chain()).key())
                                .as("the key of the connection")
                                .isEqualTo(key)),
                FuzzedMessages.parser(
                        "gateway",
                        List.of(EtfWriter.write(
                                Gateways.answer(Addresses.parse("10.0.0.1:7")).term())),
                        answer -> {
                            Optional<Address> gateway = Gateways.read(answer);
                            assertThat(Parser.must(() -> Gateways.read(Gateways.answer(gateway.orElse(null)))))
                                    .isEqualTo(gateway);
                        }),
                Parser.ofText(
                        "endpoint",
                        List.of("host", "::1", "[::1]:7", "10.0.0.1:7"),
                        text -> {
                            Address address = Endpoints.toDial(text, 7);
                            assertThat(Parser.must(() -> Endpoints.toDial(address.toString())))
                                    .isEqualTo(address);
                        },
                        IllegalArgumentException.class));
    }

    private void descriptor(Fields fields) {
        Descriptor read = Descriptor.read(fields);
        // What one node accepts it passes on, and the next must accept that too.
        Parser.settles(
                read, each -> EtfWriter.write(each.toTerm()), bytes -> Descriptor.read(FuzzedMessages.decode(bytes)));
        verifier.verify(read, Fault.ADMISSION_REFUSED);
        assertThat(read.token().bytes()).as("the one token that was issued").isEqualTo(grant.token());
    }

    private void answer(Fields request) {
        Stores stores = new Stores(
                "self",
                Stream.of(PeerType.values()).collect(Collectors.toMap(type -> type, StoreSettings::defaults)),
                verifier::isCurrent);
        Fields reply = stores.answer(
                new Door.Session(null, Door.ALPN, peer, new Membership.Pass(peer, verifier), null), request);
        Parser.must(() -> Entry.read(reply, PeerType.read(request, "store"), verifier));
    }
}
