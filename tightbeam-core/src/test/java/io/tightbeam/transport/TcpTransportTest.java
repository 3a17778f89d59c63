package io.tightbeam.transport;

import io.tightbeam.transport.internal.Address;
import io.tightbeam.transport.internal.Transport;
import io.tightbeam.transport.internal.netty.NettyTransport;

class TcpTransportTest extends TransportContract {
    @Override
    protected Transport transport() {
        return NettyTransport.tcp();
    }

    @Override
    protected Address address() {
        return Address.parse("127.0.0.1:0");
    }
}
