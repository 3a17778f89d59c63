package io.tightbeam.system;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.system.SoakCall.Kind;
import io.tightbeam.system.depot.Depot;
import io.tightbeam.system.depot.Depot.Card;
import io.tightbeam.system.depot.Depot.Parcel;
import io.tightbeam.system.depot.Depot.Receipt;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.ServletRef;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Flow;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The soak's load, in a process of its own so that it can be measured. It calls at a steady rate until the file {@code
 * client.stop} appears or its calls are used up, checks each reply, and keeps nothing but a line in {@code client.calls}.
 */
public final class SoakClient {
    static final int RATE = 20;
    static final Duration DEADLINE = Duration.ofSeconds(15);

    private static final Duration RELOAD_INTERVAL = Duration.ofMillis(250);
    private static final int MAX_IN_FLIGHT = 400;
    private static final List<Kind> MIX = List.of(
            Kind.SEALED,
            Kind.PLAIN,
            Kind.IDEMPOTENT,
            Kind.SEALED,
            Kind.STREAM,
            Kind.PLAIN,
            Kind.IDEMPOTENT,
            Kind.SEALED,
            Kind.DUPLEX,
            Kind.PLAIN,
            Kind.IDEMPOTENT,
            Kind.SEALED,
            Kind.BYTES);

    private final KeyLoader loader = KeyLoader.create();
    private final Supplier<X509Certificate> recipient = watch(files -> loader.recipient(files.get(0)), "recipient.pem");
    private final Semaphore inFlight = new Semaphore(MAX_IN_FLIGHT);
    private final SplittableRandom random;

    private SoakClient(long seed) {
        random = new SplittableRandom(seed);
    }

    public static void main(String[] arguments) throws Exception {
        new SoakClient(Long.parseLong(System.getenv("SOAK_SEED")))
                .run(System.getenv("SOAK_GATEWAY"), Long.parseLong(System.getenv("SOAK_MAX_CALLS")));
    }

    private static <T> Reloadable<T> watch(Function<List<KeySource>, T> load, String... names) {
        List<KeySource> files =
                Stream.of(names).map(Path::of).map(KeySource::file).toList();
        return Reloadable.watch(files, RELOAD_INTERVAL, () -> load.apply(files));
    }

    private ClientBuilder builder(String address) {
        Reloadable<Identity> identity =
                watch(files -> loader.identity(files.get(0), files.get(1)), "client.pem", "client.key");
        Reloadable<TrustStore> trust = watch(
                files -> TrustStore.builder()
                        .anchors(loader.certificates(files.get(0)))
                        .anchors(loader.certificates(files.get(1)))
                        .build(),
                "gateway-cas.pem",
                "hive-cas.pem");
        return Client.builder(address)
                .security(
                        Security.builder().identity(identity).trustStore(trust).build())
                .recipient(recipient)
                .limits(Limits.defaults()
                        .withKeepAlive(SoakColony.KEEP_ALIVE)
                        .withKeepAliveTimeout(SoakColony.KEEP_ALIVE_TIMEOUT))
                .deadline(DEADLINE);
    }

    private void run(String address, long maxCalls) throws Exception {
        ClientBuilder builder = builder(address);
        RestartPolicy retries = RestartPolicy.exponential(3, Duration.ofMillis(100), Duration.ofSeconds(1));
        try (PrintStream calls = new PrintStream(new FileOutputStream("client.calls"), false, UTF_8);
                Client plain = builder.build();
                Client retrying = builder.restart(retries).build()) {
            System.out.println("Started calling");
            for (long n = 0; n < maxCalls && !Files.exists(Path.of("client.stop")); n++) {
                inFlight.acquire();
                send(n % 2 == 0 ? plain : retrying, "call-" + n, MIX.get((int) (n % MIX.size())), calls);
                Thread.sleep(1000 / RATE);
            }
            if (!inFlight.tryAcquire(MAX_IN_FLIGHT, 4 * DEADLINE.toSeconds(), TimeUnit.SECONDS)) {
                throw new IllegalStateException(MAX_IN_FLIGHT - inFlight.availablePermits() + " calls never ended");
            }
        }
    }

    private void send(Client client, String id, Kind kind, PrintStream calls) {
        long start = System.currentTimeMillis();
        Mono<String> checked = call(client, id, kind);
        if (random.nextInt(30) == 0) {
            checked = checked.timeout(Duration.ofMillis(random.nextInt(100)));
        }
        checked.map(detail -> new SoakCall(id, kind, start, System.currentTimeMillis(), "ACCEPTED", false, detail))
                .onErrorResume(failure -> Mono.just(failed(id, kind, start, failure)))
                .subscribe(call -> {
                    calls.print(call + "\n");
                    inFlight.release();
                });
    }

    private static SoakCall failed(String id, Kind kind, long start, Throwable failure) {
        long end = System.currentTimeMillis();
        if (failure instanceof CallException known) {
            return new SoakCall(id, kind, start, end, known.status().name(), known.isUnprocessed(), known.reason());
        }
        String ending = failure instanceof TimeoutException ? SoakCall.ABANDONED : SoakCall.WRONG;
        return new SoakCall(id, kind, start, end, ending, false, failure.toString());
    }

    /** Makes a call whose result is its {@link SoakCall#detail()}, and which fails if the reply is wrong. */
    private Mono<String> call(Client client, String id, Kind kind) {
        X509Certificate to = recipient.get();
        boolean unary = kind == Kind.SEALED || kind == Kind.PLAIN || kind == Kind.IDEMPOTENT;
        List<byte[]> parts = Stream.generate(this::content)
                .limit(unary ? 1 : 1 + random.nextInt(5))
                .toList();
        byte[] whole = join(parts);
        Flux<byte[]> paced = Flux.fromIterable(parts).delayElements(Duration.ofMillis(random.nextInt(400)));
        Flow.Publisher<Parcel> parcels =
                JdkFlowAdapter.publisherToFlowPublisher(paced.map(part -> new Parcel(id, part)));
        return switch (kind) {
            case SEALED ->
                Mono.fromFuture(parcels(client, "ship").callAsync(new Parcel(id, whole)))
                        .map(receipt -> check(receipt, id, whole, to));
            case IDEMPOTENT ->
                Mono.fromFuture(parcels(client, "track").idempotent().callAsync(new Parcel(id, whole)))
                        .map(receipt -> check(receipt, id, whole, to));
            case PLAIN ->
                Mono.fromFuture(client.servlet("post", Card.class, Card.class).callAsync(new Card(id, whole)))
                        .map(card ->
                                require(card.id().equals(id) && Arrays.equals(card.content(), Depot.reversed(whole))));
            case STREAM ->
                Mono.fromFuture(parcels(client, "pack").stream(parcels)).map(receipt -> check(receipt, id, whole, to));
            case DUPLEX ->
                JdkFlowAdapter.flowPublisherToFlux(parcels(client, "sort").duplex(parcels))
                        .index((index, receipt) -> check(receipt, id, parts.get(index.intValue()), to))
                        .count()
                        .map(count -> require(count == parts.size()));
            case BYTES ->
                JdkFlowAdapter.flowPublisherToFlux(client.servlet("echo", ByteBuffer.class, ByteBuffer.class)
                                .duplex(JdkFlowAdapter.publisherToFlowPublisher(paced.map(ByteBuffer::wrap))))
                        .map(SoakClient::bytes)
                        .collectList()
                        .map(echoed -> require(Arrays.equals(join(echoed), whole)));
        };
    }

    private static ServletRef<Parcel, Receipt> parcels(Client client, String servlet) {
        return client.servlet(servlet, Parcel.class, Receipt.class);
    }

    /** Most are under 1 KiB, one in six is up to 32 KiB, and one in fifty up to 512 KiB. */
    private byte[] content() {
        int draw = random.nextInt(100);
        byte[] content = new byte[random.nextInt(draw < 2 ? 512 << 10 : draw < 19 ? 32 << 10 : 1 << 10)];
        random.nextBytes(content);
        return content;
    }

    private static String check(Receipt receipt, String id, byte[] sent, X509Certificate recipient) {
        require(receipt.id().equals(id) && Arrays.equals(receipt.content(), Depot.reversed(sent)));
        return receipt.hive() + " " + SoakCall.keys(receipt.signer(), receipt.gateway(), recipient.getSerialNumber());
    }

    private static String require(boolean matches) {
        if (!matches) {
            throw new IllegalStateException("The reply does not match the request");
        }
        return "";
    }

    private static byte[] bytes(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.get(bytes);
        return bytes;
    }

    private static byte[] join(List<byte[]> parts) {
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        parts.forEach(joined::writeBytes);
        return joined.toByteArray();
    }
}
