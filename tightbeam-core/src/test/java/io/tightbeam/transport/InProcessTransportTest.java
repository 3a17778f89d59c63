package io.tightbeam.transport;

import io.tightbeam.transport.internal.Address;
import io.tightbeam.transport.internal.Transport;
import io.tightbeam.transport.internal.netty.NettyTransport;

class InProcessTransportTest extends TransportContract {
    @Override
    protected Transport transport() {
        return NettyTransport.inProcess();
    }

    @Override
    protected Address address() {
        return Address.parse("inprocess:contract");
    }
}
