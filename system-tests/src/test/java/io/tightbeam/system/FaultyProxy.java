package io.tightbeam.system;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * A TCP proxy between two loopback ports that mistreats what it carries, but never alters a byte. The seed fixes the
 * order and spacing of its faults; which bytes they strike depends on timing.
 */
final class FaultyProxy implements AutoCloseable {
    enum Fault {
        /** Holds one read for up to 100 ms. */
        DELAY(300),
        /** Passes one read on in pieces, the first of a single byte. */
        SPLIT(200),
        /** Stops one direction for 1 to 3 s, in the middle of a read. */
        STALL(25_000),
        /** Passes nothing more, not even the end, so that each side must find out for itself. */
        SILENCE(150_000),
        /** Resets both sides in the middle of a read. */
        RESET(45_000),
        /** Closes both sides in the middle of a read. */
        CLOSE(45_000);

        private final int meanGapMillis;

        Fault(int meanGapMillis) {
            this.meanGapMillis = meanGapMillis;
        }
    }

    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final int TICK_MILLIS = 50;
    private static final int MAX_CONNECTIONS = 256;

    final String name;
    private final int target;
    private final ServerSocket listener = new ServerSocket(App.freePort(), 50, LOOPBACK);
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Set<Connection> open = ConcurrentHashMap.newKeySet();
    private final Set<Fault> armed = EnumSet.noneOf(Fault.class);
    private final Map<Fault, Integer> struck = new EnumMap<>(Fault.class);
    private List<Fault> storm = List.of();

    FaultyProxy(String name, int target, SplittableRandom random) throws IOException {
        this.name = name;
        this.target = target;
        SplittableRandom weather = random.split();
        SplittableRandom connections = random.split();
        threads.submit(() -> brew(weather));
        threads.submit(() -> accept(connections));
    }

    String address() {
        return "127.0.0.1:" + listener.getLocalPort();
    }

    /** Has these kinds of fault strike at random from now on. */
    synchronized void storm(Set<Fault> kinds) {
        storm = List.copyOf(kinds);
    }

    /** Has each kind of fault that has not yet struck do so next. */
    synchronized void armTheRest() {
        Stream.of(Fault.values()).filter(fault -> !struck.containsKey(fault)).forEach(armed::add);
    }

    synchronized void calm() {
        storm = List.of();
        armed.clear();
    }

    /** Returns how often each kind of fault has struck. */
    synchronized Map<Fault, Integer> struck() {
        return new EnumMap<>(struck);
    }

    /** Returns how many connections are stalled, or silenced and still held by either side. */
    long troubled() {
        return open.stream()
                .filter(connection -> connection.silenced || connection.stalls.get() > 0)
                .count();
    }

    private Void brew(SplittableRandom random) throws InterruptedException {
        while (!listener.isClosed()) {
            Thread.sleep(TICK_MILLIS);
            synchronized (this) {
                for (Fault fault : storm) {
                    if (random.nextInt(fault.meanGapMillis) < TICK_MILLIS) {
                        armed.add(fault);
                    }
                }
            }
        }
        return null;
    }

    private synchronized Optional<Fault> nextFault(boolean handshake, SplittableRandom random) {
        // Handshakes are too brief for the clock to hit them fairly, so they draw their own faults.
        List<Fault> choices = handshake ? storm : List.copyOf(armed);
        if (choices.isEmpty() || (handshake && random.nextInt(12) != 0)) {
            return Optional.empty();
        }
        Fault fault = choices.get(random.nextInt(choices.size()));
        armed.remove(fault);
        struck.merge(fault, 1, Integer::sum);
        return Optional.of(fault);
    }

    private Void accept(SplittableRandom random) throws IOException {
        while (!listener.isClosed()) {
            Connection connection = new Connection(listener.accept());
            open.add(connection);
            if (open.size() > MAX_CONNECTIONS) {
                connection.close();
            } else {
                connection.start(random.split(), random.split());
            }
        }
        return null;
    }

    @Override
    public void close() throws IOException {
        listener.close();
        open.forEach(Connection::close);
        threads.shutdownNow();
    }

    private final class Connection {
        private final Socket near;
        private final Socket far = new Socket(java.net.Proxy.NO_PROXY);
        private final AtomicInteger directions = new AtomicInteger(2);
        private final AtomicInteger stalls = new AtomicInteger();
        private volatile boolean silenced;

        Connection(Socket near) {
            this.near = near;
        }

        void start(SplittableRandom out, SplittableRandom back) {
            try {
                near.setTcpNoDelay(true);
                far.setTcpNoDelay(true);
                far.connect(new InetSocketAddress(LOOPBACK, target), 3000);
                threads.execute(() -> pump(near, far, out));
                threads.execute(() -> pump(far, near, back));
            } catch (IOException targetIsDown) {
                close();
            }
        }

        private void pump(Socket from, Socket to, SplittableRandom random) {
            byte[] buffer = new byte[32 * 1024];
            try {
                int length = from.getInputStream().read(buffer);
                for (int reads = 0; length > 0; reads++) {
                    if (!silenced) {
                        pass(buffer, length, to.getOutputStream(), nextFault(reads < 2, random), random);
                    }
                    length = from.getInputStream().read(buffer);
                }
                if (!silenced) {
                    to.shutdownOutput();
                }
            } catch (IOException | InterruptedException ended) {
                if (!silenced) {
                    close();
                }
            }
            if (directions.decrementAndGet() == 0) {
                close();
            }
        }

        private void pass(byte[] bytes, int length, OutputStream to, Optional<Fault> fault, SplittableRandom random)
                throws IOException, InterruptedException {
            int sent = fault.isEmpty() ? length : random.nextInt(length);
            to.write(bytes, 0, sent);
            if (fault.isEmpty()) {
                return;
            }
            switch (fault.get()) {
                case DELAY -> Thread.sleep(1 + random.nextInt(100));
                case SPLIT -> {
                    for (int piece = 1; sent + piece < length; piece *= 4) {
                        Thread.sleep(1);
                        to.write(bytes, sent, piece);
                        sent += piece;
                    }
                }
                case STALL -> {
                    stalls.incrementAndGet();
                    Thread.sleep(1000 + random.nextInt(2000));
                    stalls.decrementAndGet();
                }
                case SILENCE -> silenced = true;
                case RESET -> {
                    near.setSoLinger(true, 0);
                    far.setSoLinger(true, 0);
                    close();
                }
                case CLOSE -> close();
            }
            if (!silenced) {
                to.write(bytes, sent, length - sent);
            }
        }

        void close() {
            open.remove(this);
            try (near;
                    far) {
                // Each is closed even if the other fails to.
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
