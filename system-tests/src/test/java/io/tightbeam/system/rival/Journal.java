package io.tightbeam.system.rival;

import org.springframework.stereotype.Component;

/** Has the same bean name as the ledger's. */
@Component
class Journal {}
