package io.tightbeam.system.depot;

import io.tightbeam.frame.Beamable;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamServlet;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.SplittableRandom;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The soak's servlets, which reach a hive as a jar. Each answers with the bytes that it was sent, reversed. */
public final class Depot {
    private Depot() {}

    @Beamable(nonRepudiable = true, confidential = true)
    public record Parcel(String id, byte[] content) {}

    /** Unsigned, so that no replay check can hide a second delivery. */
    @Beamable
    public record Card(String id, byte[] content) {}

    /** {@code signer} and {@code gateway} are the serial numbers of the certificates that the hive met. */
    @Beamable(nonRepudiable = true, confidential = true)
    public record Receipt(String id, byte[] content, String hive, String signer, String gateway) {}

    public static byte[] reversed(byte[] bytes) {
        byte[] reversed = new byte[bytes.length];
        for (int i = 0; i < bytes.length; i++) {
            reversed[i] = bytes[bytes.length - 1 - i];
        }
        return reversed;
    }

    @Component
    static class Clerk {
        private final String hive;

        Clerk(@Value("${depot.hive}") String hive) {
            this.hive = hive;
        }

        /** The line is with the kernel before this returns, and so outlives a kill. */
        void record(String id) {
            try {
                Files.writeString(
                        Path.of(hive + ".journal"), id + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        /** Takes up to 200 ms, so that faults find calls that have run and are not yet answered. */
        void work(String id) throws InterruptedException {
            Thread.sleep(new SplittableRandom(id.hashCode()).nextInt(200));
        }

        Receipt receipt(String id, byte[] content, Exchange exchange) {
            return new Receipt(
                    id,
                    reversed(content),
                    hive,
                    exchange.signer().orElseThrow().getSerialNumber().toString(),
                    exchange.peer()
                            .certificate()
                            .orElseThrow()
                            .getSerialNumber()
                            .toString());
        }
    }

    @TightbeamServlet("ship")
    record Ship(Clerk clerk) {
        @Handler
        Receipt ship(Parcel parcel, Exchange exchange) throws InterruptedException {
            clerk.record(parcel.id());
            clerk.work(parcel.id());
            return clerk.receipt(parcel.id(), parcel.content(), exchange);
        }
    }

    @TightbeamServlet("post")
    record Post(Clerk clerk) {
        @Handler
        Card post(Card card) throws InterruptedException {
            clerk.record(card.id());
            clerk.work(card.id());
            return new Card(card.id(), reversed(card.content()));
        }
    }

    @TightbeamServlet(name = "track", idempotent = true)
    record Track(Clerk clerk) {
        @Handler
        Receipt track(Parcel parcel, Exchange exchange) throws InterruptedException {
            clerk.work(parcel.id());
            return clerk.receipt(parcel.id(), parcel.content(), exchange);
        }
    }

    /** Answers a stream with one receipt for all its bytes. */
    @TightbeamServlet("pack")
    record Pack(Clerk clerk) {
        @Handler
        Mono<Receipt> pack(Flux<Parcel> parcels, Exchange exchange) {
            return recorded(clerk, parcels).collectList().map(all -> {
                ByteArrayOutputStream joined = new ByteArrayOutputStream();
                all.forEach(parcel -> joined.writeBytes(parcel.content()));
                return clerk.receipt(all.get(0).id(), joined.toByteArray(), exchange);
            });
        }
    }

    /** Answers each parcel of a stream. */
    @TightbeamServlet("sort")
    record Sort(Clerk clerk) {
        @Handler
        Flux<Receipt> sort(Flux<Parcel> parcels, Exchange exchange) {
            return recorded(clerk, parcels).map(parcel -> clerk.receipt(parcel.id(), parcel.content(), exchange));
        }
    }

    private static Flux<Parcel> recorded(Clerk clerk, Flux<Parcel> parcels) {
        return parcels.index((index, parcel) -> {
            if (index == 0) {
                clerk.record(parcel.id());
            }
            return parcel;
        });
    }
}
