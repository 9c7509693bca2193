(* What follows from the answers so far. The solver may miss a contradiction, and is proved never to
   invent one. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Patterns.
Import ListNotations.

Definition literal := (question * bool)%type.

(* The unknowns that have a value, and the answers that give none. *)
Record knowledge := { solved : list (pattern * pattern); answered : list literal }.

Definition no_knowledge := {| solved := []; answered := [] |}.

Fixpoint resolve (values : list (pattern * pattern)) (p : pattern) : pattern :=
  match p with
  | Node root parts => Node root (map (resolve values) parts)
  | Unknown _ _ =>
      match find (fun entry => is_same (fst entry) p) values with
      | Some entry => snd entry
      | None => p
      end
  end.

Fixpoint occurs_in (unknown p : pattern) : bool :=
  match p with Node _ parts => existsb (occurs_in unknown) parts | _ => is_same unknown p end.

(* An equation such as x = List x is forgotten. *)
Definition solve (unknown value : pattern) (values : list (pattern * pattern)) :=
  if occurs_in unknown value then values
  else (unknown, value) ::
       map (fun entry => (fst entry, resolve [(unknown, value)] (snd entry))) values.

(* Each step at the pair of its place. None is a contradiction. *)
Fixpoint pairwise {A B State} (one : A -> B -> State -> option State) xs ys (state : State) :=
  match xs, ys with
  | [], [] => Some state
  | x :: xs, y :: ys =>
      match one x y state with Some state => pairwise one xs ys state | None => None end
  | _, _ => None
  end.

Fixpoint unify (fuel : nat) (p q : pattern) (values : list (pattern * pattern)) :=
  match fuel, resolve values p, resolve values q with
  | 0, _, _ => Some values
  | S fuel, Node root ps, Node other qs =>
      if symbol_eq_dec root other then pairwise (unify fuel) ps qs values else None
  | S _, Node _ _ as value, unknown | S _, unknown, value => Some (solve unknown value values)
  end.

(* What p must be if it fits the mask. *)
Fixpoint unmasked (m : mask) (p : pattern) : pattern :=
  match m with
  | Anything => p
  | Rooted root masks =>
      Node root ((fix each place masks :=
        match masks with
        | [] => []
        | m :: masks => unmasked m (part place p) :: each (S place) masks
        end) 0 masks)
  end.

(* No value is nested deeper in a report. Running out would only lose a proof. *)
Definition nesting := 300.

Section Solver.
Variable order : list (nat * nat).

Definition ordered_pairs (known : knowledge) : list (pattern * pattern) :=
  flat_map (fun entry => match entry with
    | (Below p q, true) => [(resolve (solved known) p, resolve (solved known) q)]
    | _ => []
    end) (answered known).

Definition listed_pairs :=
  map (fun pair => (name_pattern (fst pair), name_pattern (snd pair))) order.

Fixpoint upwards (rounds : nat) (pairs : list (pattern * pattern)) (found : list pattern) :=
  let is_new pair :=
    existsb (is_same (fst pair)) found && negb (existsb (is_same (snd pair)) found) in
  match rounds, filter is_new pairs with
  | S rounds, (_ :: _) as new => upwards rounds pairs (map snd new ++ found)
  | _, _ => found
  end.

(* All that p is known to be below, since the order is reflexive and transitive. *)
Definition above (known : knowledge) (p : pattern) : list pattern :=
  upwards nesting (ordered_pairs known ++ listed_pairs) [p].

Definition are_unordered (p q : pattern) : bool :=
  match p, q with name_pattern l, name_pattern m => negb (is_below order l m) | _, _ => false end.

Definition is_contradicted (known : knowledge) (entry : literal) : bool :=
  match map_question (resolve (solved known)) (fst entry), snd entry with
  | Equal p q, false => is_same p q
  | Matches p m, false => fits m p
  | Below p q, false => existsb (is_same q) (above known p)
  | Below p _, true => existsb (are_unordered p) (above known p)
  | _, true => false
  end.

Definition with_answer (known : knowledge) (entry : literal) : option knowledge :=
  let equate p q := option_map (fun values => {| solved := values; answered := answered known |})
    (unify nesting p q (solved known)) in
  match entry with
  | (Equal p q, true) => equate p q
  | (Matches p m, true) => let p := resolve (solved known) p in equate p (unmasked m p)
  | _ => Some {| solved := solved known; answered := entry :: answered known |}
  end.

(* The part of a case in which a question has this answer, unless there is none. *)
Definition assume (known : knowledge) (entry : literal) : option knowledge :=
  match with_answer known entry with
  | Some more => if existsb (is_contradicted more) (answered more) then None else Some more
  | None => None
  end.

(** Soundness: if the values [env] are in a case, they are in the part with their answer. *)

Hypothesis order_is_transitive : forall l m n,
  is_below order l m = true -> is_below order m n = true -> is_below order l n = true.

Variable env : environment.

Definition is_true_of (entry : literal) : Prop := answer_to order env (fst entry) = snd entry.

Definition solves (values : list (pattern * pattern)) : Prop :=
  forall entry, In entry values -> fill env (fst entry) = fill env (snd entry).

Definition agrees_with (known : knowledge) : Prop :=
  solves (solved known) /\ Forall is_true_of (answered known).

Lemma fill_resolve values p : solves values -> fill env (resolve values p) = fill env p.
Proof.
  intros sound. induction p as [from path | root parts each] using pattern_induction.
  - cbn [resolve]. destruct (find _ values) as [entry |] eqn:found; [| reflexivity].
    apply find_some in found as [member same].
    destruct (is_same_spec (fst entry) (Unknown from path)) as [<- |]; [| easy].
    symmetry. auto.
  - cbn. f_equal. rewrite map_map. now apply map_ext_Forall.
Qed.

Lemma solve_sound unknown value values :
  solves values -> fill env unknown = fill env value -> solves (solve unknown value values).
Proof.
  intros sound same. unfold solve. destruct (occurs_in unknown value); [assumption |].
  intros entry [<- | member]; [assumption |].
  apply in_map_iff in member as (old & <- & member). cbn [fst snd].
  rewrite fill_resolve; [auto |]. now intros only [<- | []].
Qed.

Lemma unify_sound fuel : forall p q values, solves values -> fill env p = fill env q ->
  exists more, unify fuel p q values = Some more /\ solves more.
Proof.
  induction fuel as [| fuel deeper]; intros p q values sound same; [now exists values |].
  rewrite <- (fill_resolve values p), <- (fill_resolve values q) in same by assumption. cbn [unify].
  destruct (resolve values p) as [from path | root ps], (resolve values q) as [| other qs];
    eauto using solve_sound.
  injection same as <- same. destruct (symbol_eq_dec root root); [| easy].
  revert qs values sound same.
  induction ps as [| first ps rest]; intros [| second qs] values sound same; try easy; cbn;
    [eauto |].
  injection same as heads tails.
  destruct (deeper first second values sound heads) as (more & -> & still). auto.
Qed.

Lemma unmasked_sound m : forall p, fits m (fill env p) = true ->
  fill env (unmasked m p) = fill env p.
Proof.
  induction m as [| root masks each] using mask_induction; intros p fitting; [reflexivity |].
  cbn in *. destruct (fill env p) as [| other parts] eqn:value; [easy |].
  destruct (symbol_eq_dec root other) as [<- |]; [f_equal | easy].
  assert (places : forall i, nth i parts (Node Of_Arguments []) = fill env (part (i + 0) p)).
  { intros i. now rewrite fill_part, value, Nat.add_0_r. }
  clear value. revert parts fitting places. generalize 0.
  induction each as [| m masks first _ rest]; intros start [| q parts] fitting places; try easy.
  apply andb_true_iff in fitting as [head tail]. pose proof (places 0) as here. cbn in here.
  subst q.
  cbn. f_equal; [auto |]. apply rest; [assumption |].
  intros i. rewrite Nat.add_succ_r. apply (places (S i)).
Qed.

Lemma pattern_below_cases p q : is_pattern_below order p q = true <->
  p = q \/ exists l m, p = name_pattern l /\ q = name_pattern m /\ is_below order l m = true.
Proof.
  assert (by_names : (exists l m, p = name_pattern l /\ q = name_pattern m) \/
                     is_pattern_below order p q = is_same p q).
  { destruct p as [| [] []]; auto. destruct q as [| [] []]; eauto. }
  split.
  - destruct by_names as [(l & m & -> & ->) | ->]; [eauto 6 |].
    destruct (is_same_spec p q); now auto.
  - intros [<- | (l & m & -> & -> & ordered)]; [| assumption].
    destruct by_names as [(l & _ & -> & _) | ->]; [| now destruct (is_same_spec p p)].
    cbn. unfold is_below. now rewrite Nat.eqb_refl.
Qed.

Definition lies_below (p q : pattern) := is_pattern_below order (fill env p) (fill env q) = true.

Lemma lies_below_transitive p q r : lies_below p q -> lies_below q r -> lies_below p r.
Proof.
  unfold lies_below. intros lower upper.
  apply pattern_below_cases in lower as [-> | (l & m & -> & middle & lower)]; [assumption |].
  rewrite middle in upper.
  apply pattern_below_cases in upper as [<- | (same & n & [= <-] & -> & upper)]; cbn; eauto.
Qed.

Lemma ordered_pairs_sound known p q : agrees_with known ->
  In (p, q) (ordered_pairs known) -> lies_below p q.
Proof.
  intros [sound true_answers] member. apply in_flat_map in member as (entry & member & origin).
  rewrite Forall_forall in true_answers. apply true_answers in member.
  destruct entry as [[| | lower upper] []]; try easy. destruct origin as [[= <- <-] | []].
  unfold lies_below. now rewrite !fill_resolve.
Qed.

Lemma above_sound known p q : agrees_with known -> In q (above known p) -> lies_below p q.
Proof.
  intros agreeing. unfold above.
  assert (pairs : forall x y, In (x, y) (ordered_pairs known ++ listed_pairs) -> lies_below x y).
  { intros x y [member | member]%in_app_or; [now apply (ordered_pairs_sound known) |].
    apply in_map_iff in member as (pair & [= <- <-] & member). apply orb_true_iff. right.
    apply existsb_exists. exists pair. now rewrite !Nat.eqb_refl. }
  assert (so_far : forall x, In x [p] -> lies_below p x).
  { intros x [<- | []]. apply pattern_below_cases. now left. }
  revert so_far. generalize [p].
  induction nesting as [| rounds later]; intros found so_far; [auto |].
  cbn [upwards]. destruct (filter _ _) as [| first others] eqn:new; [auto |]. rewrite <- new.
  apply later. intros y [member | member]%in_app_or; [| auto].
  apply in_map_iff in member as ([x upper] & <- & [member [reached _]%andb_true_iff]%filter_In).
  apply existsb_exists in reached as (earlier & reached & same). cbn in same.
  destruct (is_same_spec x earlier) as [-> |]; [eauto using lies_below_transitive | easy].
Qed.

Lemma true_answer_is_not_contradicted known entry : agrees_with known -> is_true_of entry ->
  is_contradicted known entry = false.
Proof.
  intros agreeing truth. apply not_true_is_false. intros contradicted.
  destruct entry as [asked answer]. unfold is_true_of, is_contradicted in *. cbn [fst snd] in *.
  assert (same : answer_to order env (map_question (resolve (solved known)) asked) = answer).
  { clear contradicted. destruct asked; cbn in *; now rewrite !fill_resolve by apply agreeing. }
  destruct (map_question _ asked) as [p q | p m | p q], answer; try easy; cbn in same.
  - destruct (is_same_spec p q) as [-> |]; [| easy].
    now destruct (is_same_spec (fill env q) (fill env q)).
  - now rewrite fits_fill in same.
  - apply existsb_exists in contradicted as (upper & ordered%above_sound & apart); [| assumption].
    destruct p as [| [] []]; try easy. destruct upper as [| [] []]; try easy.
    unfold lies_below in ordered. cbn in *. now rewrite ordered in apart.
  - apply existsb_exists in contradicted as (upper & ordered%above_sound & equal); [| assumption].
    destruct (is_same_spec q upper) as [-> |]; [congruence | easy].
Qed.

Lemma with_answer_sound known entry : agrees_with known -> is_true_of entry ->
  exists more, with_answer known entry = Some more /\ agrees_with more.
Proof.
  intros [sound true_answers] truth.
  assert (equated : forall p q, fill env p = fill env q -> exists more,
    option_map (fun values => {| solved := values; answered := answered known |})
      (unify nesting p q (solved known)) = Some more /\ agrees_with more).
  { intros p q same. destruct (unify_sound nesting p q _ sound same) as (more & -> & still).
    eexists. now repeat split. }
  destruct entry as [[p q | p m | p q] []]; cbn [with_answer];
    try (eexists; repeat split; [assumption | now constructor]); apply equated.
  - unfold is_true_of in truth. cbn in truth. now destruct (is_same_spec (fill env p) (fill env q)).
  - symmetry. apply unmasked_sound. now rewrite fill_resolve.
Qed.

Lemma assume_sound known entry : agrees_with known -> is_true_of entry ->
  exists more, assume known entry = Some more /\ agrees_with more.
Proof.
  intros agreeing truth. unfold assume.
  destruct (with_answer_sound known entry agreeing truth) as (more & -> & still).
  destruct (existsb _ _) eqn:contradicted; [| eauto].
  apply existsb_exists in contradicted as (old & member & contradicted).
  rewrite true_answer_is_not_contradicted in contradicted; try easy.
  now apply (proj1 (Forall_forall _ _) (proj2 still)).
Qed.
End Solver.
