#!/usr/bin/env escript
%% Encodes seeded random MSDs with Erlang's ASN.1 compiler (apt-get install erlang-asn1), as the decoder's reference:
%%     escript generate.escript > vectors.txt
%% Each line has the bytes in hexadecimal, then the values that went in.
main(_) ->
    Build = string:trim(os:cmd("mktemp -d")),
    ok = asn1ct:compile("Msd.asn", [uper, {outdir, Build}]),
    true = code:add_patha(Build),
    rand:seed(exsss, 112),
    [vector(1 + N rem 3) || N <- lists:seq(1, 150)],
    file:del_dir_r(Build).

vector(Version) ->
    Id = between(0, 255),
    Flags = [one_in(2), one_in(2), one_in(2)],
    Vehicle = between(1, if Version == 3 -> 25; true -> 15 end),
    Vin = [lists:nth(between(1, 33), "0123456789ABCDEFGHJKLMNPRSTUVWXYZ") || _ <- lists:seq(1, 17)],
    Fuels = [sometimes(one_in(2)) || _ <- lists:seq(1, if Version == 1 -> 6; true -> 7 end)],
    Fuel = list_to_tuple([if Version == 1 -> 'SixFuels'; true -> 'SevenFuels' end | Fuels] ++ [later()]),
    Fix = [between(1, 4294967295), between(-324000000, 324000000), between(-648000000, 648000000), between(0, 179)],
    [First, Second] = [if Version == 3 -> delta(); true -> sometimes(delta()) end || _ <- [1, 2]],
    Occupants = sometimes(between(0, 254)),
    Oid = [between(0, 300) || _ <- lists:seq(1, between(2, 4))],
    Extra = sometimes({'Extra', list_to_tuple(Oid), bytes(case one_in(8) of true -> 130; false -> between(1, 6) end)}),
    Fields = {name("FieldsV", Version), Id, list_to_tuple(['Flags' | Flags]), name("t", Vehicle), Vin, Fuel,
              list_to_tuple(['Fix' | Fix]), First, Second, Occupants, later()},
    Bytes = encode(Version, {name("MessageV", Version), Fields, Extra}),
    Used = [N - 1 || {N, true} <- lists:zip(lists:seq(1, length(Fuels)), Fuels)],
    Steps = lists:append([[Lat, Lon] || {'Delta', Lat, Lon} <- [First, Second]]),
    io:format("~s ~w ~w ~w ~w ~s ~w ~w ~w ~w ~s~n",
              [binary:encode_hex(Bytes), Version, Id, Flags, Vehicle, Vin, Used, Fix, Steps,
               [Occupants || is_integer(Occupants)], describe(Extra)]).

encode(1, Message) -> encoded({'EnvelopeV1', 1, Message});
encode(Version, Message) -> encoded({'Envelope', Version, encoded(Message)}).

encoded(Record) ->
    {ok, Bytes} = 'Msd':encode(element(1, Record), Record),
    Bytes.

describe({'Extra', Oid, Data}) ->
    [lists:join(".", [integer_to_list(Arc) || Arc <- tuple_to_list(Oid)]), "=", binary:encode_hex(Data)];
describe(asn1_NOVALUE) -> "-".

name(Prefix, Number) -> list_to_atom(Prefix ++ integer_to_list(Number)).
between(Low, High) -> Low - 1 + rand:uniform(High - Low + 1).
one_in(N) -> rand:uniform(N) == 1.
bytes(N) -> << <<(between(0, 255))>> || _ <- lists:seq(1, N) >>.
delta() -> {'Delta', between(-512, 511), between(-512, 511)}.
sometimes(Value) -> case one_in(2) of true -> Value; false -> asn1_NOVALUE end.
later() -> case one_in(4) of true -> bytes(between(1, 3)); false -> asn1_NOVALUE end.
