package io.tightbeam.transport;

import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.netty.NettyTransport;
import io.tightbeam.transport.internal.spi.Transport;

class TcpTransportTest extends TransportContract {
    @Override
    protected Transport transport() {
        return NettyTransport.tcp();
    }

    @Override
    protected Address address() {
        return Addresses.parse("127.0.0.1:0");
    }
}
