(* A valuation gives each effect a value, by a table for each constructor. Which entry of a table
   applies may depend on the called label and on the arguments that are no effects. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests Patterns Templates.
Import ListNotations.

(* An effect for which the entries have been chosen. [Stray] is anything that is no effect. *)
Inductive tree (Entry : Set) :=
| Leaf (i : nat)
| Stray
| Joined (a b : tree Entry)
| Branch (entry : Entry) (arguments : list (tree Entry)).
Arguments Leaf {Entry}.
Arguments Stray {Entry}.
Arguments Joined {Entry}.
Arguments Branch {Entry}.

Lemma tree_induction {Entry} (P : tree Entry -> Prop) :
  (forall i, P (Leaf i)) -> P Stray -> (forall a b, P a -> P b -> P (Joined a b)) ->
  (forall entry ts, Forall P ts -> P (Branch entry ts)) -> forall t, P t.
Proof.
  intros leaf stray joined branch. fix recur 1.
  intros [| | | entry ts]; [apply leaf | apply stray | apply joined; apply recur | apply branch].
  induction ts; constructor; [apply recur | assumption].
Qed.

Fixpoint leaves {Entry} (t : tree Entry) : list nat :=
  match t with
  | Leaf i => [i]
  | Stray => []
  | Joined a b => leaves a ++ leaves b
  | Branch _ ts => flat_map leaves ts
  end.

Definition leaves_of_both {Entry} (a b : tree Entry) := nodup Nat.eq_dec (leaves a ++ leaves b).

Fixpoint all_defined {A} (values : list (option A)) : option (list A) :=
  match values with
  | [] => Some []
  | Some x :: rest => option_map (cons x) (all_defined rest)
  | None :: _ => None
  end.

Lemma all_defined_some {A B} (f : A -> B) xs :
  all_defined (map (fun x => Some (f x)) xs) = Some (map f xs).
Proof. induction xs as [| x xs rest]; cbn; now rewrite ?rest. Qed.

(* The check passes on each choice among the options for these variables. *)
Fixpoint for_all_choices {A} (variables : list nat) (among : list A) (check : (nat -> A) -> bool)
    (others : nat -> A) : bool :=
  match variables with
  | [] => check others
  | i :: variables => forallb (fun x => for_all_choices variables among check
      (fun j => if j =? i then x else others j)) among
  end.

Lemma for_all_choices_sound {A} variables among check (choice : nat -> A) :
  (forall i, In (choice i) among) ->
    forall others, for_all_choices variables among check others = true ->
  exists same, check same = true /\ forall i, In i variables \/ others i = choice i ->
    same i = choice i.
Proof.
  intros offered. induction variables as [| i variables rest]; intros others checked.
  - exists others. split; [assumption | now intros i []].
  - cbn in checked. rewrite forallb_forall in checked.
    destruct (rest _ (checked _ (offered i))) as (same & passes & agrees).
    exists same. split; [assumption |]. intros j reason. apply agrees. cbn in reason.
    destruct (Nat.eqb_spec j i) as [-> |]; intuition congruence.
Qed.

(* What a handler does with the call. *)
Inductive catch := Not_At_All | Rightly | Wrongly.

Definition catch_of (effects : algebra) (s : setting) (L M : typelike) : catch :=
  if is_caught effects s L M then if same_arguments L M then Rightly else Wrongly else Not_At_All.

Record values (Value Entry : Set) := {
  stray_value : Value;
  meaning : Entry -> list Value -> Value;
  join : Value -> Value -> option Value }.
Arguments stray_value {Value Entry}.
Arguments meaning {Value Entry}.
Arguments join {Value Entry}.

Section Trees.
Context {Value Entry : Set} (domain : values Value Entry).

Fixpoint evaluate (rho : nat -> Value) (t : tree Entry) : option Value :=
  match t with
  | Leaf i => Some (rho i)
  | Stray => Some (stray_value domain)
  | Joined a b =>
      match evaluate rho a, evaluate rho b with Some x, Some y => join domain x y | _, _ => None end
  | Branch entry ts => option_map (meaning domain entry) (all_defined (map (evaluate rho) ts))
  end.

Lemma evaluate_ext rho rho' t :
  (forall i, In i (leaves t) -> rho i = rho' i) -> evaluate rho t = evaluate rho' t.
Proof.
  induction t as [| | a b first second | entry ts each] using tree_induction; cbn; intros same.
  - now rewrite same by auto.
  - reflexivity.
  - now rewrite first, second by auto using in_or_app.
  - do 2 f_equal. apply map_ext_in. rewrite Forall_forall in each. intros t member.
    apply (each t member). intros i leaf. apply same, in_flat_map. eauto.
Qed.

Lemma evaluate_both_ext rho rho' a b : (forall i, In i (leaves_of_both a b) -> rho i = rho' i) ->
  evaluate rho a = evaluate rho' a /\ evaluate rho b = evaluate rho' b.
Proof. intros same. split; apply evaluate_ext; intros; apply same, nodup_In, in_or_app; auto. Qed.
End Trees.

(* The values, the tables, and what an invariant asks of them in one setting. *)
Record valuation := {
  Value : Set; Entry : Set; domain : values Value Entry;
  table : nat -> query Entry;
  keeps : tree Entry -> tree Entry -> bool;
  suits_empty : Value -> bool;
  suits_handler : catch -> Value -> bool;
  suits_call : Value -> bool }.

(* What the checker establishes about the values of effects, for one called label. *)
Record is_invariant effects programs s (v : valuation) L (value : typelike -> Value v) : Prop := {
  respects_facts a b c : fact effects programs a b c ->
    join (domain v) (value a) (value b) = Some (value c);
  empty_suits : suits_empty v (value (empty effects)) = true;
  handlers_suit M : comes_up effects programs Lab M ->
    suits_handler v (catch_of effects s L M) (value (single effects M)) = true;
  call_suits : suits_call v (value (single effects L)) = true }.

(* What each kind of invariant has to prove. [proper] holds of all values that effects have. *)
Record is_sound (s : setting) (v : valuation) (proper : Value v -> Prop) : Prop := {
  stray_is_proper : proper (stray_value (domain v));
  meaning_is_proper entry xs : Forall proper xs -> proper (meaning (domain v) entry xs);
  keeps_sound a b rho x : keeps v a b = true -> (forall i, proper (rho i)) ->
    evaluate (domain v) rho b = Some x -> evaluate (domain v) rho a = Some x;
  nests_serve effects programs L value nest : (forall T, proper (value T)) ->
    is_invariant effects programs s v L value ->
    allows effects programs s nest (single effects L) -> serves effects s nest L = true }.

(** The value of an effect, and the tree of a template. *)

(* The arguments that are effects, or those that are not. *)
Fixpoint select {A} (are_effects : bool) (Ks : list kind) (xs : list A) : list A :=
  match Ks, xs with
  | k :: Ks, x :: xs =>
      if eqb (match k with Eff => true | _ => false end) are_effects
      then x :: select are_effects Ks xs else select are_effects Ks xs
  | _, _ => []
  end.

Lemma select_map {A B} (f : A -> B) which Ks :
  forall xs, select which Ks (map f xs) = map f (select which Ks xs).
Proof.
  induction Ks as [| k Ks rest]; intros []; cbn; try destruct (eqb _ _); now rewrite ?rest.
Qed.

Lemma select_Forall {A} (P : A -> Prop) which xs :
  Forall P xs -> forall Ks, Forall P (select which Ks xs).
Proof. induction 1; intros []; cbn; try destruct (eqb _ _); auto. Qed.

Lemma select_around_effect {A} (before : list A) x y after : forall Ks,
  nth_error Ks (length before) = Some Eff ->
  select false Ks (before ++ x :: after) = select false Ks (before ++ y :: after).
Proof.
  induction before as [| first before rest]; intros [| k Ks] found; try easy; cbn in *.
  - now injection found as ->.
  - now rewrite rest.
Qed.

(* What a table may ask about. *)
Definition table_environment (called : pattern) (others : list pattern) : environment := fun from =>
  match from with The_Value i => nth i others (Node Of_Arguments []) | _ => called end.

Section Reading.
Variables (effects : algebra) (v : valuation).
Local Notation order := (sublabels effects).
Local Notation kinds_of F := (nth F (constructors effects) []).

Fixpoint value_of (L T : typelike) : Value v :=
  match T with
  | Apply (Constructor F) Ss =>
      let about := table_environment (encode L) (select false (kinds_of F) (map encode Ss)) in
      meaning (domain v) (outcome order about (table v F))
        (select true (kinds_of F) (map (value_of L) Ss))
  | _ => stray_value (domain v)
  end.

(* [variable] has the pattern of each variable, and [result] its tree. *)
Fixpoint tree_of variable (result : nat -> query (tree (Entry v))) (t : template) :=
  match t with
  | Value_at i => result i
  | Built (Constructor F) ts =>
      let others := select false (kinds_of F) (map (pattern_of variable) ts) in
      let about := table_environment (unknown_label The_Call) others in
      and_then (asking_of about (table v F)) (fun entry =>
      and_then (in_turn (select true (kinds_of F) (map (tree_of variable result) ts))) (fun trees =>
      Answer (Branch entry trees)))
  | _ => Answer Stray
  end.

Lemma tree_of_sound l Ss b variable result rho t :
  let L := named l Ss in
  let evaluated work := evaluate (domain v) rho (outcome order (environment_of L b) work) in
  stands_for variable L b -> (forall i, evaluated (result i) = Some (value_of L (value_at b i))) ->
  evaluated (tree_of variable result t) = Some (value_of L (instance b t)).
Proof.
  intros L evaluated standing results. unfold evaluated in *.
  induction t as [| | | [| F | | |] ts each] using template_induction; try easy; [apply results |].
  cbn [tree_of instance value_of]. rewrite !outcome_and_then, outcome_in_turn.
  cbn [outcome evaluate].
  rewrite !select_map, !map_map.
  rewrite (map_ext_Forall _ _ (select_Forall _ true _ each _)), all_defined_some. cbn. do 2 f_equal.
  apply outcome_asking_of. intros []; try reflexivity. cbn.
  rewrite <- (map_nth (fill _)), map_map. f_equal. apply map_ext. intros t.
  now apply fill_pattern_of.
Qed.
End Reading.
