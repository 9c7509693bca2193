(* A stack as an invariant. Each effect is read as the handlers that it asks for, innermost first,
   among those that could catch the call. If a nest allows an effect, its stack is a prefix of the
   handlers in force. The call asks for one that serves it. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests Patterns Valuations.
Import ListNotations.

(* A handler that serves the call, one for other arguments, and what cancels the next handler. *)
Inductive letter := Right | Wrong | Skip.

(* A constructor reads as its pieces, one after the other. *)
Inductive piece :=
| Letter (x : letter)
| Endless                   (* absorbs all that stands beside it, and no nest allows it *)
| Argument (place : nat)
| First (place : nat)       (* the innermost handler of an argument *)
| Rest (place : nat)
| Repeated (place : nat).   (* nothing if the argument is empty, and otherwise endless *)

(* Which stacks effects can have. A piece that needs a missing feature reads as nothing. *)
Record features := { has_wrong : bool; has_skip : bool; has_endless : bool }.

Definition push (x : letter) (w : list letter) : list letter :=
  match x, w with Skip, (Right | Wrong) :: rest => rest | _, _ => x :: w end.

Definition stacked (u w : list letter) := fold_right push w u.

Lemma stacked_push x u w : stacked (push x u) w = push x (stacked u w).
Proof. now destruct x, u as [| []]. Qed.

Lemma stacked_assoc u v w : stacked (stacked u v) w = stacked u (stacked v w).
Proof.
  induction u as [| x u rest]; [reflexivity |].
  change (stacked (push x (stacked u v)) w = push x (stacked u (stacked v w))).
  now rewrite stacked_push, rest.
Qed.

(* None is the endless stack. *)
Definition stack := option (list letter).

Definition lift_both {A} (f : A -> A -> A) (x y : option A) : option A :=
  match x, y with Some u, Some w => Some (f u w) | _, _ => None end.

Section Stacks.
Variable has : features.

Definition is_used (x : letter) : bool :=
  match x with Right => true | Wrong => has_wrong has | Skip => has_skip has end.

Definition letter_word (x : letter) := if is_used x then [x] else [].
Definition endless {A} : option (list A) := if has_endless has then None else Some [].

(* This also serves stacks of which parts are unknown. *)
Definition taken_apart {A} (p : piece) (x : option (list A)) : option (list A) :=
  match p, x with
  | First _, Some (first :: _) => Some [first]
  | Rest _, Some (_ :: rest) => Some rest
  | Repeated _, Some (_ :: _) => endless
  | _, _ => x
  end.

Definition piece_stack (arguments : list stack) (p : piece) : stack :=
  match p with
  | Letter x => Some (letter_word x)
  | Endless => endless
  | Argument place | First place | Rest place | Repeated place =>
      taken_apart p (nth place arguments (Some []))
  end.

Definition stack_values : values stack (list piece) := {|
  stray_value := Some [];
  meaning pieces arguments :=
    fold_right (fun p => lift_both stacked (piece_stack arguments p)) (Some []) pieces;
  join x y := Some (lift_both stacked x y) |}.

Definition uses_features (x : stack) : Prop :=
  match x with Some w => Forall (fun x => is_used x = true) w | None => has_endless has = true end.

Definition is_proper_stack (x : stack) : Prop :=
  uses_features x /\ forall w, x = Some w -> stacked w [] = w.

Lemma stacked_uses_features u w :
  uses_features (Some u) -> uses_features (Some w) -> uses_features (Some (stacked u w)).
Proof.
  cbn. intros first second. induction first as [| x u used _ rest]; [assumption |].
  change (stacked (x :: u) w) with (push x (stacked u w)).
  destruct x, rest as [| []]; cbn; auto.
Qed.

Lemma piece_uses_features arguments p :
  Forall is_proper_stack arguments -> uses_features (piece_stack arguments p).
Proof.
  intros all. assert (never_ends : uses_features endless).
  { unfold endless. destruct (has_endless has) eqn:may; now cbn. }
  assert (each : forall place, uses_features (nth place arguments (Some []))).
  { induction all as [| x xs first _ rest]; intros []; (constructor || apply first || apply rest). }
  destruct p as [x | | place | place | place | place]; cbn [piece_stack]; trivial;
    try (specialize (each place); destruct (nth place arguments _) as [[] |]; trivial;
         inversion each; cbn; auto).
  unfold letter_word. destruct (is_used x) eqn:used; cbn; auto.
Qed.

Lemma stack_meaning_is_proper pieces arguments :
  Forall is_proper_stack arguments -> is_proper_stack (meaning stack_values pieces arguments).
Proof.
  intros all. induction pieces as [| p pieces [uses normal]].
  { split; [constructor | now intros w [= <-]]. }
  pose proof (piece_uses_features _ p all) as first. cbn [meaning stack_values fold_right] in *.
  destruct (piece_stack arguments p) as [u |]; [| now split].
  destruct (fold_right _ _ pieces) as [w |]; [| now split].
  split; [now apply stacked_uses_features |]. intros ? [= <-]. now rewrite stacked_assoc, normal.
Qed.
End Stacks.

Section Nests.
Variable s : setting.

Definition reads_as_empty (x : stack) := match x with Some [] => true | _ => false end.
Definition reads_as_call (x : stack) := match x with Some [Right] => true | _ => false end.

Definition reads_as_handler (how : catch) (x : stack) : bool :=
  match how, x with
  | Rightly, Some [Right] | Not_At_All, Some [] => true
  | Wrongly, Some [Wrong] => is_erased s
  | Not_At_All, Some [Wrong] => negb (is_erased s)
  | _, _ => false
  end.

(* Without erasure, only the handlers for the call's own arguments matter. *)
Definition in_view := filter (fun x => match x with Right => true | _ => is_erased s end).

Variables (effects : algebra) (programs : language) (L : typelike).

Definition letter_for (M : typelike) := if same_arguments L M then Right else Wrong.
Definition stack_in_force (nest : list frame) := map letter_for (in_force effects s L nest).

Lemma handler_in_view M x : reads_as_handler (catch_of effects s L M) x = true ->
  exists u, x = Some u /\ forall w, in_view (stacked u w) =
    if is_caught effects s L M then letter_for M :: in_view w else in_view w.
Proof.
  unfold catch_of, letter_for, in_view, reads_as_handler.
  destruct (is_caught _ _ _ _), (same_arguments L M), x as [[| [] []] |]; try easy;
    intros reading; eexists; (split; [reflexivity |]); intros w; cbn; now destruct (is_erased s).
Qed.

Lemma in_force_is_in_view nest : in_view (stack_in_force nest) = stack_in_force nest.
Proof.
  assert (caught : Forall (fun M => is_caught effects s L M = true) (in_force effects s L nest)).
  { induction nest as [| [M | M] nest outer]; cbn; try destruct (is_caught _ _ L M) eqn:?; auto.
    destruct outer; cbn; auto. }
  unfold stack_in_force. induction caught as [| M Ms first _ rest]; [reflexivity |].
  cbn. fold (in_view (map letter_for Ms)). rewrite rest. unfold letter_for, is_caught in *.
  destruct (same_arguments L M); [reflexivity |]. destruct (is_erased s); [reflexivity |].
  destruct L as [| [] |], M as [| [] |]; try easy. now rewrite andb_false_r in first.
Qed.

Variable value : typelike -> stack.
Hypothesis facts : forall a b c, fact effects programs a b c ->
  Some (lift_both stacked (value a) (value b)) = Some (value c).
Hypothesis of_empty : reads_as_empty (value (empty effects)) = true.
Hypothesis handlers : forall M, comes_up effects programs Lab M ->
  reads_as_handler (catch_of effects s L M) (value (single effects M)) = true.

Lemma allowed_stacks nest e : allows effects programs s nest e ->
  exists w more, value e = Some w /\ in_view (stacked w more) = stack_in_force nest.
Proof.
  induction 1 as [nest | nest a rest b _ (w & more & outside & prefix) [= joined]%facts
    | nest M outer inner _ (w & more & outside & prefix) label [= joined]%facts
    | nest M outer inner _ _ (w & more & outside & prefix) label [= joined]%facts];
    try (apply handlers, handler_in_view in label as (u & reading & viewed);
         rewrite reading in joined);
    try rewrite outside in joined.
  - exists [], (stack_in_force nest). split; [| apply in_force_is_in_view].
    now destruct (value (empty effects)) as [[] |].
  - destruct (value a) as [u |], (value rest) as [r |]; try easy. injection joined as <-.
    exists u, (stacked r more). now rewrite <- stacked_assoc.
  - exists (stacked u w), more. rewrite stacked_assoc, viewed, prefix. unfold stack_in_force. cbn.
    now destruct (is_caught _ _ L M).
  - destruct (value inner) as [r |]; [injection joined as <- | easy]. exists r, more.
    rewrite stacked_assoc, viewed in prefix. unfold stack_in_force in *. cbn [in_force].
    destruct (is_caught _ _ L M); [| easy].
    destruct (in_force effects s L nest); [easy | now injection prefix].
Qed.

Lemma stack_nests_serve nest : reads_as_call (value (single effects L)) = true ->
  allows effects programs s nest (single effects L) -> serves effects s nest L = true.
Proof.
  intros of_call (w & more & reading & prefix)%allowed_stacks. rewrite reading in of_call.
  destruct w as [| [] []]; try easy. unfold serves, stack_in_force, letter_for in *.
  destruct (in_force effects s L nest) as [| M]; [easy |]. cbn in prefix.
  now destruct (same_arguments L M).
Qed.
End Nests.
