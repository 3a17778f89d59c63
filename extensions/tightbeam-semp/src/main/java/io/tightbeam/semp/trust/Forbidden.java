package io.tightbeam.semp.trust;

import java.util.Set;
import java.util.regex.Pattern;

/** The functions that no permission opens, because on the BEAM they load code, reach the system or mint atoms. */
final class Forbidden {
    private static final Pattern PREFIXES = Pattern.compile(
            "(trust|semp|tempus|erl|erts|prim|inet6?|gen|ssl|tls|ssh|httpc|httpd|logger)_.*", Pattern.DOTALL);

    private static final Set<String> MODULES = words("""
            code code_server compile beam_lib init c shell escript release_handler
            os file filelib heart application
            rpc erpc peer slave global pg net net_adm net_kernel auth trpc
            gen supervisor supervisor_bridge proc_lib sys timer
            inet socket ssl ssh inets http httpc httpd ftp tftp
            dbg trace seq_trace ttb int logger error_logger
            ets dets mnesia disk_log persistent_term atomics counters
            io re unicode
            """);

    private static final Set<String> BUILT_INS = words("""
            apply make_fun binary_to_term list_to_atom binary_to_atom list_to_pid list_to_port list_to_ref
            load_module load_nif delete_module purge_module prepare_loading finish_loading check_process_code
            halt exit hibernate garbage_collect group_leader set_cookie get_cookie setnode disconnect_node
            register unregister registered whereis link unlink monitor demonitor monitor_node
            processes process_info process_flag process_display suspend_process resume_process
            start_timer cancel_timer read_timer open_port ports put get erase
            """);

    private static final Pattern BUILT_IN_FAMILIES =
            Pattern.compile("(spawn|send|trace|seq_trace|system_|port_|dist_).*", Pattern.DOTALL);

    private Forbidden() {}

    static boolean covers(Mfa mfa) {
        if (mfa.module().equals("erlang")) {
            return BUILT_INS.contains(mfa.function())
                    || BUILT_IN_FAMILIES.matcher(mfa.function()).matches();
        }
        return MODULES.contains(mfa.module()) || PREFIXES.matcher(mfa.module()).matches();
    }

    /** Returns {@code mfa}, or throws {@link IllegalArgumentException} if it is forbidden. */
    static Mfa refuse(Mfa mfa) {
        if (covers(mfa)) {
            throw new IllegalArgumentException(
                    "TRUST forbids " + mfa + ", whose name belongs to Erlang's runtime or to SEMP; use another module");
        }
        return mfa;
    }

    private static Set<String> words(String text) {
        return Set.of(text.strip().split("\\s+", -1));
    }
}
