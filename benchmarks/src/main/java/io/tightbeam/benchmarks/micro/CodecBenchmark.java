package io.tightbeam.benchmarks.micro;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.tightbeam.benchmarks.proto.Protos;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameOpener;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bouncycastle.asn1.ASN1Boolean;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Enumerated;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1UTF8String;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERUTF8String;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** A message into a frame, that into bytes, and all the way back. protobuf-java starts and ends with its own classes. */
@State(Scope.Thread)
public class CodecBenchmark {
    @Beamable
    public record Order(String from, String to, long cents, boolean urgent, List<Line> lines) {}

    public record Line(String article, int count, long cents) {}

    private final FrameOpener opener = FrameOpener.defaults();
    private final byte[] id = new byte[16];
    private long sequence = 1_800_000_000_000L;

    final Order order = new Order(
            "DE89370400440532013000",
            "GB29NWBK60161331926819",
            1_234_500,
            true,
            List.of(
                    new Line("bolt-m8-40", 200, 34_500),
                    new Line("hinge-steel", 12, 200_000),
                    new Line("door-oak", 2, 1_000_000)));

    @Benchmark
    public Order tightbeam() {
        return opener.open(Frame.decode(tightbeamBytes())).message(Order.class);
    }

    byte[] tightbeamBytes() {
        return Frame.builder().id(id).order(sequence++).message(order).build().encode();
    }

    @Benchmark
    public Order bouncyCastle() throws IOException {
        ASN1Sequence frame = ASN1Sequence.getInstance(bouncyCastleBytes());
        ASN1Sequence fields = ASN1Sequence.getInstance(
                ASN1OctetString.getInstance(frame.getObjectAt(2)).getOctets());
        List<Line> lines = new ArrayList<>();
        for (ASN1Encodable each : ASN1Sequence.getInstance(fields.getObjectAt(4))) {
            ASN1Sequence line = ASN1Sequence.getInstance(each);
            lines.add(new Line(text(line, 0), Math.toIntExact(number(line, 1)), number(line, 2)));
        }
        return new Order(
                text(fields, 0),
                text(fields, 1),
                number(fields, 2),
                ASN1Boolean.getInstance(fields.getObjectAt(3)).isTrue(),
                lines);
    }

    byte[] bouncyCastleBytes() throws IOException {
        ASN1Encodable[] lines = new ASN1Encodable[order.lines().size()];
        for (int i = 0; i < lines.length; i++) {
            Line line = order.lines().get(i);
            lines[i] = sequence(
                    new DERUTF8String(line.article()), new ASN1Integer(line.count()), new ASN1Integer(line.cents()));
        }
        DERSequence message = sequence(
                new DERUTF8String(order.from()),
                new DERUTF8String(order.to()),
                new ASN1Integer(order.cents()),
                ASN1Boolean.getInstance(order.urgent()),
                sequence(lines));
        return sequence(
                        new ASN1Enumerated(0),
                        sequence(new DEROctetString(id), new ASN1Integer(sequence++)),
                        new DEROctetString(message.getEncoded()))
                .getEncoded();
    }

    @Benchmark
    public Protos.Order protobuf() throws InvalidProtocolBufferException {
        return Protos.Order.parseFrom(Protos.Envelope.parseFrom(Protos.Envelope.newBuilder()
                        .setId(ByteString.copyFrom(id))
                        .setOrder(sequence++)
                        .setMessage(proto().toByteString())
                        .build()
                        .toByteArray())
                .getMessage());
    }

    Protos.Order proto() {
        Protos.Order.Builder message = Protos.Order.newBuilder()
                .setFrom(order.from())
                .setTo(order.to())
                .setCents(order.cents())
                .setUrgent(order.urgent());
        for (Line line : order.lines()) {
            message.addLines(Protos.Line.newBuilder()
                    .setArticle(line.article())
                    .setCount(line.count())
                    .setCents(line.cents()));
        }
        return message.build();
    }

    private static DERSequence sequence(ASN1Encodable... fields) {
        return new DERSequence(fields);
    }

    private static String text(ASN1Sequence fields, int index) {
        return ASN1UTF8String.getInstance(fields.getObjectAt(index)).getString();
    }

    private static long number(ASN1Sequence fields, int index) {
        return ASN1Integer.getInstance(fields.getObjectAt(index)).longValueExact();
    }
}
