(* Symbolic Pfaffians by Aitken's formula. Load with Get["Pfaffian.wl"]. *)

BeginPackage["Pfaffian`"]

AitkenPfaffian::usage = "AitkenPfaffian[m] gives the Pfaffian of the skew-symmetric matrix m.";
AitkenPfaffian::skew = "The argument is not a square skew-symmetric matrix.";

Begin["`Private`"]

(* An entry may be zero without looking it, and must not be divided by then. *)
vanishes[x_] := With[{y = Together[x]}, TrueQ[y == 0] || TrueQ[Simplify[y] == 0]]

skewQ[m_] := MatrixQ[m] && Length[m] == Length[First[m]] && AllTrue[Flatten[m + Transpose[m]], vanishes]

(* The Schur complement of the block that rows 1 and p span. *)
complement[m_, p_] := With[{rest = Delete[Range[Length[m]], {{1}, {p}}]},
  Table[Together[m[[i, j]] + (m[[p, i]] m[[1, j]] - m[[1, i]] m[[p, j]])/m[[1, p]]], {i, rest}, {j, rest}]]

eliminate[matrix_] := Module[{m = matrix, value = 1, p},
  While[Length[m] > 2,
    p = 2;
    While[p <= Length[m] && vanishes[m[[1, p]]], p++];
    If[p > Length[m], Break[]];
    (* Moving row p to second place passes p - 2 others. *)
    value = Together[(-1)^p m[[1, p]] value];
    m = complement[m, p]];
  If[Length[m] > 2, 0, Expand[Cancel[Together[value m[[1, 2]]]]]]]

AitkenPfaffian[{}] = 1;
AitkenPfaffian[m_] := Which[
  ! skewQ[m], Message[AitkenPfaffian::skew]; $Failed,
  OddQ[Length[m]], 0,
  True, eliminate[m]]

End[]
EndPackage[]
