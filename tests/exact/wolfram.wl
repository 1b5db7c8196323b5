(* Tests of examples/Pfaffian.wl against expansion in minors. Run by ./dev wolfram. *)

Get["examples/Pfaffian.wl"];

skew[n_, f_] := Table[Which[i < j, f[i, j], i > j, -f[j, i], True, 0], {i, n}, {j, n}];
minors[{}] = 1;
minors[m_] := Total[Table[
  With[{rest = Delete[Range[Length[m]], {{1}, {j}}]}, (-1)^j m[[1, j]] minors[If[rest === {}, {}, m[[rest, rest]]]]],
  {j, 2, Length[m]}]];
agrees[m_] := Simplify[AitkenPfaffian[m] - minors[m]] === 0;

results = {
  AitkenPfaffian[{{0, a, b, c}, {-a, 0, d, e}, {-b, -d, 0, f}, {-c, -e, -f, 0}}] === a f - b e + c d,
  agrees[skew[6, Mod[#1^2 + 3 #1 #2, 7] - 3 &]],
  agrees[skew[6, #1 + #2^2 x^Mod[#1, 2] &]],
  PolynomialQ[AitkenPfaffian[skew[6, #1 + #2^2 x^Mod[#1, 2] &]], x],
  agrees[skew[6, If[#1 <= 3 < #2, (#1 + x)^(#2 - 4), 0] &]],
  agrees[skew[4, If[#2 == 2, Sin[x]^2 + Cos[x]^2 - 1, #1 + I #2] &]],
  (AitkenPfaffian[skew[4, If[#2 == 2, Sin[x]^2 + Cos[x]^2 - 1, #1 + #2] &]] /. x -> 0) === 1,
  AitkenPfaffian[skew[4, If[#1 == 1, 0, x] &]] === 0,
  AitkenPfaffian[skew[3, x &]] === 0,
  AitkenPfaffian[{}] === 1,
  Quiet[AitkenPfaffian[{{0, x}, {x, 0}}]] === $Failed
};
Print[results];
Print[Count[results, True], " passed, ", Length[results] - Count[results, True], " failed"];
