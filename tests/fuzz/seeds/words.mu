safe: max X = not lost and [-send, lose]X /* sets */;
live: (n + 1) mod 2 > a[0].b ~> <<deliver>>[[re"s.*"]]<r(d1, ...)|...>gear != 1;
SPEC A (F G p | E[q & r U nu Y. A X Y]) (* CTL* *)
