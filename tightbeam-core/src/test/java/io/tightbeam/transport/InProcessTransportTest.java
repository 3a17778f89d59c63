package io.tightbeam.transport;

import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.netty.NettyTransport;
import io.tightbeam.transport.internal.spi.Transport;

class InProcessTransportTest extends TransportContract {
    @Override
    protected Transport transport() {
        return NettyTransport.inProcess();
    }

    @Override
    protected Address address() {
        return Addresses.parse("inprocess:contract");
    }
}
