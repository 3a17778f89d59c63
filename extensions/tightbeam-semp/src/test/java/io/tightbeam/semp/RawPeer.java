package io.tightbeam.semp;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.Identity;
import io.tightbeam.semp.internal.etf.EtfReader;
import io.tightbeam.semp.internal.etf.EtfWriter;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.transport.internal.handshake.TlsKeys;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;

/** The other end of a connection, on the JDK's blocking sockets, which sends whatever a test tells it to. */
public final class RawPeer implements AutoCloseable {
    private final SSLSocket socket;

    private RawPeer(SSLSocket socket, String version, String... protocols) throws IOException {
        this.socket = socket;
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setProtocols(new String[] {version});
        parameters.setApplicationProtocols(protocols);
        parameters.setNeedClientAuth(!socket.getUseClientMode());
        socket.setSSLParameters(parameters);
        socket.setSoTimeout(30_000);
        socket.setTcpNoDelay(true);
    }

    public static RawPeer dial(int port, Identity identity, String... protocols) throws Exception {
        return dial("TLSv1.3", port, identity, protocols);
    }

    public static RawPeer dial(String version, int port, Identity identity, String... protocols) throws Exception {
        return new RawPeer((SSLSocket) factory(identity).createSocket("127.0.0.1", port), version, protocols);
    }

    public static RawPeer accept(ServerSocket listener, Identity identity, String... protocols) throws Exception {
        listener.setSoTimeout(30_000);
        return new RawPeer(
                (SSLSocket) factory(identity).createSocket(listener.accept(), null, true), "TLSv1.3", protocols);
    }

    private static SSLSocketFactory factory(Identity identity) throws GeneralSecurityException {
        TrustManager anyone = new X509TrustManager() {
            @Override
            public void checkClientTrusted(X509Certificate[] chain, String type) {}

            @Override
            public void checkServerTrusted(X509Certificate[] chain, String type) {}

            @Override
            public X509Certificate[] getAcceptedIssuers() {
                return new X509Certificate[0];
            }
        };
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(
                identity == null ? new KeyManager[0] : new TlsKeys("").of(identity), new TrustManager[] {anyone}, null);
        return context.getSocketFactory();
    }

    public RawPeer send(Fields message) throws IOException {
        return sendFrame(EtfWriter.write(message.term()));
    }

    public RawPeer sendFrame(byte[] frame) throws IOException {
        return sendBytes(ByteBuffer.allocate(4 + frame.length)
                .putInt(frame.length)
                .put(frame)
                .array());
    }

    public RawPeer sendBytes(byte... bytes) throws IOException {
        socket.getOutputStream().write(bytes);
        return this;
    }

    public Fields receive() throws IOException {
        DataInputStream in = new DataInputStream(socket.getInputStream());
        return Fields.of(EtfReader.read(in.readNBytes(in.readInt()), size -> {}));
    }

    /** Asserts that the other end closes without sending another byte. */
    public void expectSilentClose() throws IOException {
        try {
            assertThat(socket.getInputStream().read()).isEqualTo(-1);
        } catch (SSLException | SocketException e) {
            assertThat(e).as("an alert or a reset").hasMessageNotContaining("timed out");
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
