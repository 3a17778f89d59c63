package io.tightbeam.sample;

import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamServlet;

/** Does whole-number arithmetic. */
@TightbeamServlet(name = "calc", idempotent = true)
class CalcServlet {
    @Handler
    long calculate(Calculation calculation) {
        return calculation.result();
    }
}
