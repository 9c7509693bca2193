(* A value of each type, and an expression that gets stuck on the value of another type. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests Substitution Stepper TypingSteps.
Import ListNotations.

Definition unit_type : typelike := Apply (Data 0) [].
Definition unit_value : expr := Construct 0 [].
Definition looping : expr := Fun 0 1 (App (Name 0) (Name 1)).

Fixpoint sample (A : typelike) : expr :=
  match A with
  | Apply (Data d) As => Construct d (map sample As)
  | Poly k _ _ => TFun k (App looping unit_value)
  | _ => looping
  end.

(* A and B are named types that differ in name or arity, where a path of places among arguments
   leads. [List Int] and [List Bool] do at [0]. *)
Fixpoint clash (path : list nat) (A B : typelike) : Prop :=
  match A, B, path with
  | Apply (Data d) As, Apply (Data d') Bs, [] => d <> d' \/ length As <> length Bs
  | Apply (Data _) As, Apply (Data _) Bs, place :: deeper =>
      exists A B, nth_error As place = Some A /\ nth_error Bs place = Some B /\ clash deeper A B
  | _, _, _ => False
  end.

(* Names for the parts of a value: 1 for that at [place], and 0 for the others. *)
Fixpoint picking (place : nat) (Bs : list typelike) : list nat :=
  match Bs, place with
  | [], _ => []
  | _ :: later, 0 => 1 :: map (fun _ => 0) later
  | _ :: later, S further => 0 :: picking further later
  end.

(* Takes v apart along the path, as a value of B. *)
Fixpoint probe (path : list nat) (B : typelike) (v : expr) : expr :=
  match B with
  | Apply (Data d) Bs =>
      Match v d (picking (hd 0 path) Bs)
        match path with
        | place :: deeper =>
            match nth_error Bs place with Some B => probe deeper B (Name 1) | None => unit_value end
        | [] => unit_value
        end
  | _ => unit_value
  end.

Lemma sample_is_value A : is_value (sample A) = true.
Proof.
  induction A as [| [] As IH |] using typelike_induction; try reflexivity.
  cbn. induction IH; cbn; auto using andb_true_intro.
Qed.

Lemma sample_is_closed x v A : put x v (sample A) = sample A.
Proof.
  induction A as [| [] As IH |] using typelike_induction; try now destruct x as [| [|]].
  cbn. f_equal. rewrite map_map. now apply map_ext_Forall.
Qed.

Lemma picking_length place Bs : length (picking place Bs) = length Bs.
Proof.
  revert place. induction Bs as [| B later IH]; intros [|]; cbn; auto.
  clear IH. f_equal. induction later; cbn; auto.
Qed.

Lemma picking_picks Gamma Bs : forall place B, nth_error Bs place = Some B ->
  is_among 1 (picking place Bs) = true /\
  lookup 1 (combine (picking place Bs) Bs ++ Gamma) = Some B.
Proof. induction Bs as [| first later IH]; intros [| place] B; cbn; try easy. apply IH. Qed.

Lemma put_probe x w path : forall B v, put x w (probe path B v) = probe path B (put x w v).
Proof.
  induction path as [| place deeper IH]; intros [| [] Bs |] v; try reflexivity; cbn [probe put hd].
  - now destruct is_among.
  - destruct (is_among x _) eqn:hidden; [reflexivity |].
    destruct (nth_error Bs place) as [B |] eqn:found; [| reflexivity].
    rewrite IH. destruct x as [| [|]]; try reflexivity.
    apply (picking_picks []) in found as [named_so _]. congruence.
Qed.

Lemma probe_has_no_types sigma path : forall B,
  subst_types sigma (probe path B (Name 1)) = probe path B (Name 1).
Proof.
  induction path as [| place deeper IH]; intros [| [] Bs |]; try reflexivity. cbn.
  destruct (nth_error Bs place); [now rewrite IH | reflexivity].
Qed.

Lemma put_all_picked path B A : forall Bs As place, nth_error As place = Some A ->
  length As = length Bs ->
  put_all (combine (picking place Bs) (map sample As)) (probe path B (Name 1)) =
  probe path B (sample A).
Proof.
  unfold put_all.
  induction Bs as [| other Bs IH]; intros [| first As] [| place]; try discriminate;
    cbn [picking map combine fold_left fst snd]; rewrite put_probe.
  - intros [= ->] _. cbn [put Nat.eqb]. induction (combine _ _); cbn; [reflexivity |].
    now rewrite put_probe, sample_is_closed.
  - intros found [= lengths]. now apply IH.
Qed.

Section Probes.
Variables (effects : algebra) (programs : language) (s : setting) (Xi : effect_context).
Local Notation typed := (typed effects programs s Xi).

Lemma unit_value_typed Delta Gamma effect : typed Delta Gamma unit_value unit_type effect.
Proof. apply typed_from_pure. now apply T_Construct. Qed.

Lemma endless_typed Delta Gamma A effect B :
  typed Delta Gamma looping (arrow A effect B) (empty effects).
Proof. apply T_Abs. eapply T_App; try apply T_Var; reflexivity. Qed.

Lemma sample_typed Gamma A :
  kinded effects programs [] A Typ -> typed [] Gamma (sample A) A (empty effects).
Proof.
  induction A as [k [|] | h As IH | k e A _ _] using typelike_induction;
    inversion 1 as [| | | ? ? ? parts | | |]; try discriminate; subst.
  - apply T_Construct; [exact (sample_is_value (Apply (Data 0) As)) |].
    clear - IH parts. induction IH; inversion parts; constructor; auto.
  - apply endless_typed.
  - apply T_TAbs; [assumption |].
    apply T_App with unit_type; auto using endless_typed, unit_value_typed.
Qed.

Lemma probe_typed effect path : forall Gamma B, lookup 1 Gamma = Some B ->
  typed [] Gamma (probe path B (Name 1)) unit_type effect.
Proof.
  induction path as [| place deeper IH]; intros Gamma [| [] Bs |] found; try apply unit_value_typed;
    (apply T_Match with Bs; [reflexivity | now apply T_Var | apply picking_length |]).
  - apply unit_value_typed.
  - destruct (nth_error Bs place) eqn:part; [now apply IH, picking_picks | apply unit_value_typed].
Qed.

(* It comes to use a value at a wrong type, whatever is around it. *)
Inductive jams : expr -> Prop :=
| Jams_Now e : is_value e = false -> activity_of effects s e = Rests -> jams e
| Jams_Later e r e' : activity_of effects s e = Moves r e' -> jams e' -> jams e.

Lemma jams_inside E e : jams e -> jams (plug E e).
Proof.
  induction 1 as [e busy rests | e r e' moves _ IH].
  - apply Jams_Now; [now apply plugged_is_no_value |].
    induction E as [| x E IH e2 | how M E IH h | M E IH]; cbn; [exact rests | ..];
      now rewrite plugged_is_no_value, IH.
  - exact (Jams_Later _ _ _ (activity_inside _ _ E _ _ _ moves) IH).
Qed.

Lemma jams_is_stuck e :
  jams e -> exists fuel, is_stuck effects s (snd (run_for effects s fuel e)) = true.
Proof.
  induction 1 as [e busy rests | e r e' moves _ [fuel stuck]].
  - exists 0. unfold is_stuck. cbn. now rewrite rests, busy.
  - exists (S fuel). cbn. rewrite moves. now destruct run_for.
Qed.

Lemma probe_jams path : forall A B, clash path A B -> jams (probe path B (sample A)).
Proof.
  induction path as [| place deeper IH]; intros [| [| | d | |] As |] [| [| | d' | |] Bs |] differ;
    try contradiction; cbn [probe sample hd].
  all: match goal with |- jams ?e => destruct (activity_of effects s e) eqn:next end;
    [| cbn in next; now destruct (_ && _) | now apply Jams_Now].
  all: apply (Jams_Later _ _ _ next); cbn [activity_of] in next;
    destruct (_ && _) eqn:fits; [injection next as _ <- | discriminate].
  all: apply andb_prop in fits as [[_ names%Nat.eqb_eq]%andb_prop lengths%Nat.eqb_eq].
  all: assert (arities : length As = length Bs)
    by (rewrite picking_length in lengths; rewrite lengths; clear; induction As; cbn; auto).
  - now destruct differ.
  - destruct differ as (A & B & ours & -> & differ). rewrite (put_all_picked _ _ A); auto.
Qed.

End Probes.
