(* A finite model as an invariant. If a nest allows an effect, its value is allowed. If that nest
   does not serve the call, the value is unserved too. The call's own value is not unserved. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests Patterns Valuations.
Import ListNotations.

(* Its elements are 0 to [last_element]. In a table the last argument runs fastest. *)
Record model := {
  last_element : nat;
  model_tables : list (query (list nat));
  concat_table : list (option nat);
  allowed : list nat;
  unserved : list nat }.

Section Models.
Variables (s : setting) (m : model).

Definition elements := seq 0 (S (last_element m)).
Definition table_row (xs : list nat) := fold_left (fun row x => row * S (last_element m) + x) xs 0.

Definition model_values : values nat (list nat) := {|
  stray_value := 0;
  meaning entry xs := min (last_element m) (nth (table_row xs) entry 0);
  join x y := nth (table_row [x; y]) (concat_table m) None |}.

Definition model_keeps (a b : tree (list nat)) : bool :=
  for_all_choices (leaves_of_both a b) elements (fun rho =>
    match evaluate model_values rho a, evaluate model_values rho b with
    | _, None => true
    | Some x, Some y => x =? y
    | None, Some _ => false
    end) (fun _ => 0).

(* For each y such that x ⊙ y is defined, with that value. *)
Definition for_all_joins (x : nat) (check : nat -> nat -> bool) : bool :=
  forallb (fun y =>
    match join model_values x y with Some z => check y z | None => true end) elements.

Definition is_allowed x := is_among x (allowed m).
Definition is_unserved x := is_among x (unserved m).

(* Both sets have the subeffects of their members. *)
Definition has_subeffects : bool :=
  forallb (fun x => for_all_joins x (fun _ z =>
    implb (is_allowed z) (is_allowed x) && implb (is_unserved z) (is_unserved x))) elements.

(* What T-Handling asks of the two sets. *)
Definition crosses_handler (how : catch) (outer inner : nat) : bool :=
  implb (is_allowed outer) (is_allowed inner) &&
  implb (match how with
         | Not_At_All => is_unserved outer | Rightly => false | Wrongly => is_allowed outer
         end) (is_unserved inner).

(* The same for T-Lift. A finite model does not know which handler a lift uncovers. *)
Definition crosses_lift (how : catch) (outer inner : nat) : bool :=
  crosses_handler (match how with Not_At_All => Not_At_All | _ => Wrongly end) outer inner.

Definition model_valuation : valuation := {|
  domain := model_values;
  table F := nth F (model_tables m) (Answer []);
  keeps := model_keeps;
  suits_empty x := has_subeffects && is_allowed x && is_unserved x;
  suits_handler how x := for_all_joins x (fun y z =>
    crosses_handler how y z && implb (has_lifts s) (crosses_lift how z y));
  suits_call x := negb (is_unserved x) |}.

Lemma for_all_joins_sound x y z check : for_all_joins x check = true -> In y elements ->
  join model_values x y = Some z -> check y z = true.
Proof.
  unfold for_all_joins. rewrite forallb_forall. intros all member%all joined.
  now rewrite joined in member.
Qed.

Lemma allowed_values effects programs L value nest e : (forall T, In (value T) elements) ->
  is_invariant effects programs s model_valuation L value -> allows effects programs s nest e ->
  is_allowed (value e) = true /\ (serves effects s nest L = false -> is_unserved (value e) = true).
Proof.
  intros proper [facts of_empty handlers _].
  cbn [suits_empty model_valuation] in of_empty. rewrite !andb_true_iff in of_empty.
  induction 1 as [| nest a rest b _ outside joined%facts
                  | nest M outer inner _ outside label%handlers joined%facts
                  | nest M outer inner lifts _ outside label%handlers joined%facts].
  - tauto.
  - destruct of_empty as [[closed _] _]. unfold has_subeffects in closed.
    rewrite forallb_forall in closed.
    apply (for_all_joins_sound _ _ _ _ (closed _ (proper a)) (proper rest)) in joined.
    rewrite andb_true_iff, !implb_true_iff in joined. tauto.
  - apply (for_all_joins_sound _ _ _ _ label (proper outer)),
      andb_true_iff in joined as [crosses _].
    unfold crosses_handler, catch_of in crosses. rewrite andb_true_iff, !implb_true_iff in crosses.
    unfold serves in *. cbn [in_force]. destruct (is_caught effects s L M); [| tauto].
    destruct (same_arguments L M); intuition discriminate.
  - apply (for_all_joins_sound _ _ _ _ label (proper inner)),
      andb_true_iff in joined as [_ crosses].
    rewrite lifts in crosses. unfold crosses_lift, crosses_handler, catch_of in crosses.
    cbn [implb] in crosses. rewrite andb_true_iff, !implb_true_iff in crosses.
    unfold serves in *. cbn [in_force].
    destruct (is_caught effects s L M); [destruct (same_arguments L M) |]; tauto.
Qed.

Proposition model_is_sound : is_sound s model_valuation (fun x => In x elements).
Proof.
  split.
  - now left.
  - intros entry xs _. apply in_seq. split; [apply Nat.le_0_l | apply le_n_S, Nat.le_min_l].
  - intros a b rho x kept proper.
    apply (for_all_choices_sound _ _ _ rho proper) in kept as (same & checked & agrees).
    cbn [domain model_valuation Value Entry] in *.
    destruct (evaluate_both_ext model_values same rho a b) as [<- <-]; [auto |].
    intros defined. rewrite defined in checked.
    destruct (evaluate model_values same a); [now apply Nat.eqb_eq in checked as -> | easy].
  - intros effects programs L value nest proper invariant allowing.
    apply (allowed_values _ _ L value) in allowing as [_ when_unserved]; trivial.
    destruct invariant as [_ _ _ of_call]. cbn in of_call.
    destruct (serves effects s nest L); [reflexivity | now rewrite when_unserved in of_call].
Qed.
End Models.
