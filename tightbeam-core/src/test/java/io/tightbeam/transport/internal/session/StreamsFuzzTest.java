package io.tightbeam.transport.internal.session;

import io.tightbeam.testing.fuzz.FuzzTarget;
import io.tightbeam.testing.fuzz.Parser;
import io.tightbeam.transport.internal.session.ScriptedEnd.Move;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.stream.Stream;

class StreamsFuzzTest extends FuzzTarget {
    @Override
    protected List<Parser> parsers() {
        List<byte[]> served = List.of(
                script(Move.OPEN.of(0, 255, 1), Move.ANSWER.of(0, 0, 0), Move.PING.of(0, 0, 0)),
                script(
                        Move.OPEN.of(1, 9, 8),
                        Move.DATA.of(1, 255, 1),
                        Move.ANSWER.of(0, 3, 0),
                        Move.CREDIT.of(1, 99, 0)),
                script(Move.OPEN.of(0, 9, 2), Move.TAKE.of(0, 9, 0), Move.DATA.of(0, 9, 1), Move.ANSWER.of(0, 1, 0)),
                script(
                        Move.OPEN.of(0, 9, 4),
                        Move.TAKE.of(0, 9, 0),
                        Move.PUBLISH.of(0, 9, 70),
                        Move.CANCEL.of(0, 0, 0),
                        Move.WAIT.of(0, 99, 1)),
                script(
                        Move.REQUEST.of(0, 0, 0),
                        Move.WRITABLE.of(0, 0, 0),
                        Move.ANSWER.of(0, 0, 0),
                        Move.END_INPUT.of(0, 0, 0)));
        List<byte[]> calling = List.of(
                script(Move.CALL.of(0, 0, 0), Move.DATA.of(0, 9, 0), Move.END.of(0, 255, 0)),
                script(
                        Move.CALL.of(0, 3, 0),
                        Move.CREDIT.of(0, 99, 0),
                        Move.GO_AWAY.of(0, 0, 0),
                        Move.WAIT.of(0, 99, 1)),
                script(
                        Move.CALL.of(0, 0, 1),
                        Move.PUBLISH.of(0, 9, 70),
                        Move.PUBLISH.of(0, 0, 0),
                        Move.END.of(0, 255, 0)),
                script(Move.CALL.of(0, 0, 2), Move.DATA.of(0, 9, 0), Move.TAKE.of(0, 9, 0), Move.GIVE_UP.of(0, 0, 0)));
        List<byte[]> single = List.of(script(Move.CALL.of(0, 0, 0), Move.RESPONSE.of(0, 0, 0), Move.CALL.of(0, 1, 0)));
        return List.of(
                Parser.of("server", withWhole(served), script -> new ScriptedServer().play(script)),
                Parser.of("client", withWhole(calling), script -> new ScriptedClient(true).play(script)),
                Parser.of("single-flight client", single, script -> new ScriptedClient(false).play(script)));
    }

    /** Adds all the scripts in a row, with their streams kept apart, so that the fuzzer starts with calls that overlap. */
    private static List<byte[]> withWhole(List<byte[]> scripts) {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        for (int i = 0; i < scripts.size(); i++) {
            byte[] moved = scripts.get(i).clone();
            for (int at = 1; at < moved.length; at += 4) {
                moved[at] += (byte) i;
            }
            whole.writeBytes(moved);
        }
        return Stream.concat(scripts.stream(), Stream.of(whole.toByteArray())).toList();
    }

    private static byte[] script(byte[]... moves) {
        ByteArrayOutputStream script = new ByteArrayOutputStream();
        Stream.of(moves).forEach(script::writeBytes);
        return script.toByteArray();
    }
}
