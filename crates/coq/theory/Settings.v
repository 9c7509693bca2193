(* Which constructs programs have, and how a call finds its handler. *)
Inductive setting := Core | Lift | Erasure | LiftErasure.
