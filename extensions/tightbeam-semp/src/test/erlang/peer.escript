#!/usr/bin/env escript
%% A TRUST client and server on OTP's ssl, for ErlangIT. Each prints a line for every step that went as it should.

main([Keys | Role]) ->
    {ok, _} = application:ensure_all_started(ssl),
    logger:set_primary_config(level, error),
    Tls = [binary, {active, false}, {packet, 4}, {versions, ['tlsv1.3']}, {verify, verify_peer},
           {cacertfile, filename:join(Keys, "ca.pem")},
           {certfile, filename:join(Keys, "node.pem")},
           {keyfile, filename:join(Keys, "node.key")}],
    case Role of
        ["client", Port] -> client(fun() -> connect(list_to_integer(Port), Tls) end);
        ["server", Fingerprint] -> server(Tls, binary:decode_hex(list_to_binary(Fingerprint)))
    end.

client(Connect) ->
    First = Connect(),
    #{t := token_issue, token := <<_:48/binary>> = Token} = recv(First),
    Terms = [0, 255, 256, -1, 1 bsl 31, -(1 bsl 64), 1 bsl 2100, 0.1, 'größe', list_to_atom([10003]), "text", <<>>, [],
             {}, list_to_tuple(lists:seq(1, 300)), lists:seq(1, 70000), binary:copy(<<7>>, 1 bsl 20),
             #{1 => a, 1.0 => b, {k} => #{}}, maps:from_list([{N, [N]} || N <- lists:seq(1, 100)])],
    #{t := result, value := Terms} = recv(request(First, call, test, echo, [Terms])),
    closed(First, "terms echoed"),

    Again = fun(Presented, Kind, M, F, Args) ->
        request(send(Connect(), #{t => token_present, token => Presented}), Kind, M, F, Args)
    end,
    Doubling = Again(Token, call, ledger, double, [#{to => "bob", cents => 21}]),
    #{value := #{to := <<"bob">>, cents := 42, memo := undefined}} = recv(Doubling),
    closed(Doubling, "record doubled"),
    closed(Again(Token, cast, test, note, [cast_from_erlang]), "cast sent"),
    closed(Again(Token, call, math, add, [1, 2]), "denied silently"),
    closed(Again(Token, call, os, cmd, ["true"]), "forbidden silently"),
    closed(Again(Token, call, test, echo, [self()]), "pid refused"),
    closed(send(Connect(), #{t => token_present, token => <<0:384>>}), "bad token refused").

connect(Port, Tls) ->
    Options = [{alpn_advertised_protocols, [<<"trust/1">>]}, {server_name_indication, "localhost"} | Tls],
    {ok, Socket} = ssl:connect({127, 0, 0, 1}, Port, Options, 20000),
    {ok, <<"trust/1">>} = ssl:negotiated_protocol(Socket),
    Socket.

request(Socket, Kind, M, F, Args) ->
    send(Socket, #{t => Kind, ver => 1, req_id => crypto:strong_rand_bytes(12), m => M, f => F, a => length(Args),
                   args => Args, opts => #{timeout => 5000}}).

closed(Socket, Step) ->
    {error, closed} = ssl:recv(Socket, 0, 20000),
    io:format("~s~n", [Step]).

server(Tls, Fingerprint) ->
    {ok, Listener} = ssl:listen(0, [{ip, {127, 0, 0, 1}}, {fail_if_no_peer_cert, true},
                                    {alpn_preferred_protocols, [<<"trust/1">>]} | Tls]),
    {ok, {_, Port}} = ssl:sockname(Listener),
    io:format("~b~n", [Port]),
    serve(Listener, Fingerprint, crypto:strong_rand_bytes(48)).

serve(Listener, Fingerprint, Token) ->
    {ok, Accepted} = ssl:transport_accept(Listener, 60000),
    {ok, Socket} = ssl:handshake(Accepted, 20000),
    {ok, <<"trust/1">>} = ssl:negotiated_protocol(Socket),
    {ok, Certificate} = ssl:peercert(Socket),
    Fingerprint = crypto:hash(sha512, Certificate),
    Path = case ssl:recv(Socket, 0, 2000) of
        {error, timeout} -> send(Socket, #{t => token_issue, token => Token}), issued;
        {ok, Frame} -> #{t := token_present, token := Token} = binary_to_term(Frame), presented
    end,
    #{t := Kind, ver := 1, req_id := <<_:12/binary>>, m := M, f := F, a := A, args := Args, opts := #{timeout := _}} =
        recv(Socket),
    A = length(Args),
    true = lists:member(M, [lists, maps, math, binary]),
    io:format("~s ~s ~s:~s~n", [Path, Kind, M, F]),
    Reply = try #{t => result, value => apply(M, F, Args)}
            catch Class:Reason -> #{t => error, kind => Class, reason => Reason}
            end,
    Kind =:= call andalso send(Socket, Reply),
    ssl:close(Socket),
    serve(Listener, Fingerprint, Token).

send(Socket, Term) ->
    ok = ssl:send(Socket, term_to_binary(Term)),
    Socket.

recv(Socket) ->
    {ok, Frame} = ssl:recv(Socket, 0, 20000),
    binary_to_term(Frame).
