package io.tightbeam.system.party;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.frame.Compression;
import io.tightbeam.frame.Frame;
import io.tightbeam.system.party.Party.Payment;
import io.tightbeam.system.party.Party.Receipt;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Flow;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The calls that {@link Party} makes over one link. Each prints a line: the link, what was tried, and the outcome. */
record Calls(String link, Client client, Client serial) {
    /** More than a stream's window, so that the ends must grant each other credit. */
    private static final int STREAM_BYTES = 3 << 19;

    private static final int PIECE_BYTES = 1 << 17;
    private static final Payment PAYMENT = new Payment("ada", "bob", 250);

    void toColony() {
        show("plain", () -> echo(client).call("hello"));
        show("not multiplexed", () -> echo(serial).call("hello"));
        show("several chunks", this::large);
        show("sealed", () -> describe(receipts("payments").call(PAYMENT)));
        show(
                "sealed and compressed",
                () -> describe(receipts("payments")
                        .withFrame(frame -> frame.compress(Compression.ZSTD).messageIntegrity())
                        .call(PAYMENT)));
        show("stream of bytes", this::streamOfBytes);
        show("duplex bytes", this::duplexBytes);
        show("unknown servlet", () -> refusal("absent").status());
    }

    void toServer() {
        toColony();
        show("peer", () -> client.servlet("peer", String.class, String.class).call("hello"));
        show("refused", () -> refusal("closed").getMessage());
        show("sealed stream", () -> {
            Receipt total = receipts("total").stream(payments()).join();
            return total.number() + " from " + total.signedBy();
        });
        show(
                "sealed duplex",
                () -> Flows.toList(receipts("receipts").duplex(payments())).join().stream()
                        .map(receipt -> receipt.number() + " from " + receipt.signedBy())
                        .toList());
    }

    private String large() {
        byte[] sent = noise(300_000);
        return compare(sent, client.servlet("echo", byte[].class, byte[].class).call(sent));
    }

    private String streamOfBytes() {
        List<ByteBuffer> pieces =
                List.of(ByteBuffer.wrap("one ".getBytes(UTF_8)), ByteBuffer.wrap("two".getBytes(UTF_8)));
        Frame whole = client.servlet("echo", ByteBuffer.class, Frame.class).stream(Flows.of(pieces))
                .join();
        return new String(whole.message(), UTF_8);
    }

    private String duplexBytes() {
        byte[] sent = noise(STREAM_BYTES);
        List<ByteBuffer> pieces = IntStream.range(0, STREAM_BYTES / PIECE_BYTES)
                .mapToObj(i -> ByteBuffer.wrap(sent, i * PIECE_BYTES, PIECE_BYTES))
                .toList();
        ByteArrayOutputStream received = new ByteArrayOutputStream();
        Flows.drain(client.servlet("echo", ByteBuffer.class, ByteBuffer.class).duplex(Flows.of(pieces)), piece -> {
                    byte[] bytes = new byte[piece.remaining()];
                    piece.get(bytes);
                    received.writeBytes(bytes);
                })
                .join();
        return compare(sent, received.toByteArray());
    }

    private CallException refusal(String servlet) {
        try {
            throw new IllegalStateException("Answered "
                    + client.servlet(servlet, String.class, String.class).call("hello"));
        } catch (CallException e) {
            return e;
        }
    }

    private ServletRef<Payment, Receipt> receipts(String servlet) {
        return client.servlet(servlet, Payment.class, Receipt.class);
    }

    private static ServletRef<String, String> echo(Client client) {
        return client.servlet("echo", String.class, String.class);
    }

    private static Flow.Publisher<Payment> payments() {
        return Flows.of(LongStream.of(1, 20, 300)
                .mapToObj(cents -> new Payment("ada", "bob", cents))
                .toList());
    }

    private static String describe(Receipt receipt) {
        return receipt.payment() + " from " + receipt.signedBy();
    }

    private static byte[] noise(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return bytes;
    }

    private static String compare(byte[] sent, byte[] received) {
        return Arrays.equals(sent, received) ? "the same" : "different at " + Arrays.mismatch(sent, received);
    }

    private void show(String what, Supplier<Object> call) {
        Object outcome;
        try {
            outcome = call.get();
        } catch (RuntimeException e) {
            outcome = e;
        }
        System.out.println(link + " " + what + ": " + outcome);
    }
}
