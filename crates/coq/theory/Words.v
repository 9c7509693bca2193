(* Whether a rule keeps the stack. Its two sides are read as words in which parts are unknown. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Nests Patterns Valuations Stacks.
Import ListNotations.

(* [Some_stack i] is any stack that is not endless. *)
Inductive sign := Known (x : letter) | Some_stack (i : nat).
Definition word := option (list sign).

Definition word_eq_dec (x y : word) : {x = y} + {x <> y}.
Proof. repeat decide equality. Defined.

(* A word, or why there is none. *)
Inductive reading (A : Type) := Read (x : A) | Depends_on (i : nat) | Unreadable.
Arguments Read {A}.
Arguments Depends_on {A}.
Arguments Unreadable {A}.

Definition read_on {A B} (first : reading A) (next : A -> reading B) : reading B :=
  match first with Read x => next x | Depends_on i => Depends_on i | Unreadable => Unreadable end.

Definition read_all {A} : list (reading A) -> reading (list A) :=
  fold_right (fun first rest => read_on first (fun x => read_on rest (fun xs => Read (x :: xs))))
    (Read []).

Lemma read_on_succeeds {A B} first (next : A -> reading B) y :
  read_on first next = Read y -> exists x, first = Read x /\ next x = Read y.
Proof. destruct first; (easy || eauto). Qed.

Section Words.
Variable has : features.

(* With one kind of handler a stack is a number, so its word can be sorted. *)
Definition is_counting := negb (has_wrong has) && negb (has_skip has).

Definition comes_after (x y : sign) : bool :=
  match x, y with
  | Some_stack _, Known Right => is_counting
  | Some_stack i, Some_stack j => is_counting && (j <? i)
  | _, _ => false
  end.

Fixpoint push_sign (x : sign) (w : list sign) : list sign :=
  match x, w with
  | Known Skip, Known (Right | Wrong) :: rest => rest
  | _, y :: rest => if comes_after x y then y :: push_sign x rest else x :: w
  | _, [] => [x]
  end.

Definition joined_words : word -> word -> word := lift_both (fun u w => fold_right push_sign w u).

Definition piece_word (arguments : list word) (p : piece) : reading word :=
  match p with
  | Letter x => Read (Some (map Known (letter_word has x)))
  | Endless => Read (endless has)
  | Argument place => Read (nth place arguments (Some []))
  | First place | Rest place | Repeated place =>
      match nth place arguments (Some []) with
      | Some (Some_stack i :: _) => Depends_on i
      | Some (Known Skip :: _) => Unreadable
      | x => Read (taken_apart has p x)
      end
  end.

Fixpoint word_of (variables : nat -> word) (t : tree (list piece)) : reading word :=
  match t with
  | Leaf i => Read (variables i)
  | Stray => Read (Some [])
  | Joined a b =>
      read_on (word_of variables a) (fun x =>
      read_on (word_of variables b) (fun y => Read (joined_words x y)))
  | Branch pieces ts =>
      read_on (read_all (map (word_of variables) ts)) (fun arguments =>
      read_on (read_all (map (piece_word arguments) pieces)) (fun parts =>
      Read (fold_right joined_words (Some []) parts)))
  end.

(* Each way for an unknown to start. *)
Definition starts (i : nat) : list (list sign) :=
  [] :: map (fun x => [Known x; Some_stack i]) (filter (is_used has) [Right; Wrong; Skip]).

Definition started (i : nat) (start : list sign) : word -> word :=
  option_map (flat_map (fun x =>
    match x with Some_stack j => if j =? i then start else [x] | _ => [x] end)).

Fixpoint are_read_alike (fuel : nat) (a b : tree (list piece)) (variables : nat -> word) : bool :=
  match word_of variables a, word_of variables b, fuel with
  | Read x, Read y, _ => if word_eq_dec x y then true else false
  | Depends_on i, _, S fuel | _, Depends_on i, S fuel =>
      forallb (fun start => are_read_alike fuel a b (fun j => started i start (variables j)))
        (starts i)
  | _, _, _ => false
  end.

(* No rule takes more handlers off its variables. Running out would only lose a proof. *)
Definition most_starts := 64.

Definition stack_keeps (a b : tree (list piece)) : bool :=
  for_all_choices (leaves_of_both a b) (false :: if has_endless has then [true] else [])
    (fun is_endless => are_read_alike most_starts a b
       (fun i => if is_endless i then None else Some [Some_stack i]))
    (fun _ => false).

Definition stack_valuation (s : setting) (tables : list (query (list piece))) : valuation := {|
  domain := stack_values has;
  table F := nth F tables (Answer []);
  keeps := stack_keeps;
  suits_empty := reads_as_empty;
  suits_handler := reads_as_handler s;
  suits_call := reads_as_call |}.

(** What a word stands for, if the unknowns have these values. *)

Section Meaning.
Variable unknowns : nat -> list letter.
Hypothesis are_used : forall i, uses_features has (Some (unknowns i)).

Definition spelt (x : sign) := match x with Known x => [x] | Some_stack i => unknowns i end.
Definition spelt_out (w : list sign) := fold_right (fun x => stacked (spelt x)) [] w.

Lemma counted i w : is_counting = true ->
  stacked (unknowns i) (Right :: w) = Right :: stacked (unknowns i) w /\
  Forall (eq Right) (unknowns i).
Proof.
  intros [no_wrong%negb_true_iff no_skip%negb_true_iff]%andb_true_iff.
  induction (are_used i) as [| [] u used _ [moves all]]; cbn in *; auto; try congruence.
  unfold stacked in moves. rewrite moves. auto.
Qed.

Lemma later_commutes x y w : comes_after x y = true ->
  stacked (spelt x) (stacked (spelt y) w) = stacked (spelt y) (stacked (spelt x) w).
Proof.
  destruct x as [| i], y as [[] | j]; try easy; [now apply counted |].
  intros [counting _]%andb_true_iff. cbn [spelt].
  induction (proj2 (counted j w counting)) as [| ? u <- _ rest]; [reflexivity |].
  change (stacked (Right :: u)) with (fun w => Right :: stacked u w). cbn beta.
  rewrite <- rest. now apply counted.
Qed.

Lemma spelt_push x w : spelt_out (push_sign x w) = stacked (spelt x) (spelt_out w).
Proof.
  induction w as [| y w rest]; [now destruct x as [[] |] |].
  destruct x as [[] | i]; [reflexivity | reflexivity | now destruct y as [[] |] |].
  cbn [push_sign]. destruct (comes_after (Some_stack i) y) eqn:later; [| reflexivity].
  change (spelt_out (y :: ?w)) with (stacked (spelt y) (spelt_out w)).
  now rewrite rest, (later_commutes _ _ _ later).
Qed.

Local Notation stack_of := (option_map spelt_out).

Lemma spelt_joined x y : stack_of (joined_words x y) = lift_both stacked (stack_of x) (stack_of y).
Proof.
  destruct x as [u |], y as [w |]; try reflexivity. cbn -[spelt_out stacked]. f_equal.
  induction u as [| x u rest]; [reflexivity |]. cbn [fold_right]. rewrite spelt_push, rest.
  symmetry. apply stacked_assoc.
Qed.

Lemma spelt_piece arguments p x :
  piece_word arguments p = Read x -> piece_stack has (map stack_of arguments) p = stack_of x.
Proof.
  assert (never_ends : endless has = stack_of (endless has)).
  { unfold endless. now destruct (has_endless has). }
  destruct p as [y | | place | place | place | place]; cbn [piece_word piece_stack];
    try (change (nth place (map stack_of arguments) (Some []))
           with (nth place (map stack_of arguments) (stack_of (Some [])));
         rewrite map_nth; fold word; destruct (nth place arguments _) as [[| [[] |]] |]);
    try easy; intros [= <-]; try easy.
  unfold letter_word. now destruct y, (is_used has _).
Qed.

Lemma spelt_tree variables t : forall x, word_of variables t = Read x ->
  evaluate (stack_values has) (fun i => stack_of (variables i)) t = Some (stack_of x).
Proof.
  induction t as [| | a b first second | pieces ts each] using tree_induction; intros x.
  - now intros [= <-].
  - now intros [= <-].
  - intros (u & left%first & (w & right%second & [= <-])%read_on_succeeds)%read_on_succeeds.
    cbn [evaluate]. now rewrite left, right, spelt_joined.
  - intros (arguments & inner & (parts & outer & [= <-])%read_on_succeeds)%read_on_succeeds.
    cbn [evaluate]. replace (all_defined _) with (Some (map stack_of arguments)).
    + cbn. f_equal. revert parts outer.
      induction pieces as [| p pieces rest]; [now intros ? [= <-] |].
      intros parts (y & head%spelt_piece &
        (ys & tail%rest & [= <-])%read_on_succeeds)%read_on_succeeds.
      cbn [fold_right]. now rewrite spelt_joined, head, tail.
    + clear outer. revert arguments inner.
      induction each as [| t ts first _ rest]; [now intros ? [= <-] |].
      intros all (y & head%first & (ys & tail%rest & [= <-])%read_on_succeeds)%read_on_succeeds.
      cbn [map all_defined]. now rewrite head, <- tail.
Qed.
End Meaning.

Lemma spelt_app unknowns u w :
  spelt_out unknowns (u ++ w) = stacked (spelt_out unknowns u) (spelt_out unknowns w).
Proof.
  induction u as [| x u rest]; [reflexivity |]. unfold spelt_out in *. cbn [app fold_right].
  now rewrite stacked_assoc, rest.
Qed.

(* An unknown is one of its starts, once it stands for the rest of itself. *)
Lemma some_start unknowns i : uses_features has (Some (unknowns i)) ->
  let later j := if j =? i then tl (unknowns i) else unknowns j in
  exists start, In start (starts i) /\
    forall x, option_map (spelt_out later) (started i start x) = option_map (spelt_out unknowns) x.
Proof.
  intros used later.
  assert (exists start, In start (starts i) /\ spelt_out later start = stacked (unknowns i) [])
    as (start & member & same).
  { unfold later. destruct used as [| x rest is_in _]; [exists []; cbn; auto |].
    exists [Known x; Some_stack i]. split; [| cbn; now rewrite Nat.eqb_refl].
    right. apply (in_map (fun x => [Known x; Some_stack i])), filter_In. destruct x; cbn; auto. }
  exists start. split; [assumption |]. intros [w |]; [cbn; f_equal | reflexivity].
  induction w as [| x w rest]; [reflexivity |]. cbn [flat_map]. rewrite spelt_app, rest.
  destruct x as [x | j]; [now destruct x |].
  destruct (Nat.eqb_spec j i) as [-> | other%Nat.eqb_neq]; [now rewrite same, stacked_assoc |].
  change (spelt_out later [Some_stack j]) with (stacked (later j) []). unfold later.
  now rewrite other, stacked_assoc.
Qed.

Lemma read_alike_sound a b fuel : forall variables unknowns,
  (forall i, uses_features has (Some (unknowns i))) -> are_read_alike fuel a b variables = true ->
  let rho i := option_map (spelt_out unknowns) (variables i) in
  evaluate (stack_values has) rho a = evaluate (stack_values has) rho b.
Proof.
  induction fuel as [fuel deeper] using lt_wf_ind. intros variables unknowns used checked rho.
  assert (cases : (exists x, word_of variables a = Read x /\ word_of variables b = Read x) \/
    exists i less, less < fuel /\ forallb (fun start =>
      are_read_alike less a b (fun j => started i start (variables j))) (starts i) = true).
  { destruct fuel; cbn [are_read_alike] in checked;
      destruct (word_of variables a), (word_of variables b); try easy; eauto 6;
      destruct (word_eq_dec _ _) as [-> |]; (easy || eauto). }
  destruct cases as [(x & first & second) | (i & less & smaller & all)].
  { unfold rho. now rewrite !(spelt_tree _ used _ _ x). }
  destruct (some_start unknowns i (used i)) as (start & member & same).
  rewrite forallb_forall in all. apply all in member.
  apply (deeper _ smaller _ (fun j => if j =? i then tl (unknowns i) else unknowns j)) in member.
  - cbn zeta in member.
    now rewrite !(evaluate_ext _ _ rho) with (1 := fun j _ => same (variables j)) in member.
  - intros j. destruct (j =? i); [| apply used]. now destruct (used i); cbn.
Qed.

Proposition stack_is_sound s tables : is_sound s (stack_valuation s tables) (is_proper_stack has).
Proof.
  split.
  - apply (stack_meaning_is_proper has [] []), Forall_nil.
  - apply stack_meaning_is_proper.
  - cbn [keeps domain Value Entry stack_valuation]. intros a b rho x kept proper <-.
    apply for_all_choices_sound with (choice := fun i => if rho i then false else true) in kept
      as (is_endless & alike & agrees).
    2: { intros i. destruct (proper i) as [uses _]. destruct (rho i); [now left |].
         cbn in uses. rewrite uses. cbn. auto. }
    apply read_alike_sound with (unknowns := fun i => match rho i with Some w => w | None => [] end)
      in alike.
    2: { intros i. destruct (proper i) as [uses _]. destruct (rho i); [assumption | constructor]. }
    cbn zeta in alike. revert alike. set (spelt_rho := fun i : nat => option_map _ _).
    destruct (evaluate_both_ext (stack_values has) spelt_rho rho a b) as [<- <-]; [| easy].
    intros i member. unfold spelt_rho. rewrite agrees by auto. destruct (proper i) as [_ normal].
    destruct (rho i) as [w |] eqn:value; [| reflexivity]. cbn. rewrite value. f_equal.
    now apply normal.
  - intros effects programs L value nest _ [facts of_empty handlers of_call].
    now apply (stack_nests_serve s effects programs L value).
Qed.
End Words.
