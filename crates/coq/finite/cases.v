(* A case that applies gives Some result. If none does, concat is undefined. *)
Fixpoint first_case (results : list (option (option eff))) : option eff :=
  match results with [] => None | Some result :: _ => result | None :: later => first_case later end.
Definition provided (test : bool) (result : option eff) := if test then Some result else None.
