(* What follows from equations, inequations and facts about the order. The unifier takes a call for
   one more unknown. It may miss a contradiction, and is proved never to invent one. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus KindCheck Membership Solver Datums Terms.
Import ListNotations.

(* The unknowns and calls that have a value, and the answers that give none. *)
Record solution := { bindings : list (term * term); remarks : list (bool * test) }.

Fixpoint bound_to (values : list (term * term)) (t : term) : term :=
  match values with
  | [] => t
  | (key, found) :: others => if same_term key t then found else bound_to others t
  end.

Fixpoint replaced (values : list (term * term)) (t : term) : term :=
  match t with Term root parts => Term root (map (replaced values) parts) | _ =>
    bound_to values t end.

Definition resolved (known : solution) : term -> term := replaced (bindings known).

(* Whether [part] is the whole or is in it, but not inside a call. *)
Fixpoint is_part (part whole : term) : bool :=
  same_term part whole ||> match whole with Term _ parts => some (is_part part) parts | _ =>
    false end.

(* An equation such as x = List x is forgotten. *)
Definition with_binding (key t : term) (known : solution) : solution :=
  let put := replaced [(key, t)] in
  if is_part key t then known
  else {| bindings := map (fun '(key, old) => (key, put old)) (bindings known) ++ [(key, t)];
          remarks := map (fun '(is_so, asked) => (is_so, map_test put asked)) (remarks known) |}.

Section InTurn.
Context {A : Type} (one : A -> term -> solution -> option solution).
Fixpoint each_pair (xs : list A) (ts : list term) (known : solution) : option solution :=
  match xs, ts with
  | [], [] => Some known
  | x :: xs, t :: ts => match one x t known with Some more => each_pair xs ts more | None =>
    None end
  | _, _ => None
  end.
End InTurn.

Fixpoint equate (fuel : nat) (t u : term) (known : solution) : option solution :=
  match fuel, resolved known t, resolved known u with
  | 0, _, _ => Some known
  | S fuel, Term root ts, Term other us =>
      if same_tag root other then each_pair (equate fuel) ts us known else None
  | S _, Term _ _ as whole, key | S _, key, whole => Some (with_binding key whole known)
  end.

Section Numbered.
Context {A B : Type} (one : A -> nat -> B).
Fixpoint numbered (place : nat) (xs : list A) : list B :=
  match xs with [] => [] | x :: xs => one x place :: numbered (S place) xs end.
End Numbered.

(* What [whole] must be if it has the form. *)
Fixpoint filled_in (f : form) (whole : term) : term :=
  match f with
  | Whatever => whole
  | Exactly t => t
  | Shaped root forms =>
      Term root (numbered (fun f place => filled_in f (Call (Part place) [whole])) 0 forms)
  end.

Fixpoint impose (f : form) (t : term) (known : solution) : option solution :=
  match f, resolved known t with
  | Whatever, _ => Some known
  | Exactly u, _ => equate nesting t u known
  | Shaped root forms, Term other ts =>
      if same_tag root other then each_pair impose forms ts known else None
  | Shaped _ _, key => Some (with_binding key (resolved known (filled_in f key)) known)
  end.

Fixpoint plainly_has (f : form) (t : term) : bool :=
  match f, t with
  | Whatever, _ => true
  | Exactly u, _ => same_term t u
  | Shaped root forms, Term other ts => same_tag root other &&> all_pairs plainly_has forms ts
  | Shaped _ _, _ => false
  end.

Fixpoint climb (rounds : nat) (pairs : list (term * term)) (found : list term) : list term :=
  let is_new '(lower, upper) :=
    some (same_term lower) found && negb (some (same_term upper) found) in
  match rounds, filter is_new pairs with
  | S rounds, (_ :: _) as new => climb rounds pairs (map snd new ++ found)
  | _, _ => found
  end.

Section Unifier.
Variables (effects : algebra) (programs : language).
Local Notation order := (sublabels effects).

Definition known_pairs (known : solution) : list (term * term) :=
  flat_map (fun entry => match entry with (true, Under t u) => [(t, u)] | _ => [] end)
    (remarks known) ++ map (fun '(l, m) => (name_term l, name_term m)) order.

(* All that t is known to be under, since the order is reflexive and transitive. *)
Definition all_over (known : solution) (t : term) := climb nesting (known_pairs known) [t].

Definition is_absurd (known : solution) (entry : bool * test) : bool :=
  match entry with
  | (false, Fits t f) => plainly_has f t
  | (false, Under t u) => some (same_term u) (all_over known t)
  | (true, Under (name_term l as t) _) =>
      some (fun u => match u with name_term m => negb (is_below order l m) | _ => false end)
        (all_over known t)
  | _ => false
  end.

(* The part of a case in which a test has this answer, unless there is none. *)
Definition supposing (is_so : bool) (asked : test) (known : solution) : option solution :=
  let more := match is_so, asked with
    | true, Fits t f => impose f t known
    | _, _ => Some {| bindings := bindings known;
                      remarks := (is_so, map_test (resolved known) asked) :: remarks known |}
    end in
  match more with
  | Some more => if some (is_absurd more) (remarks more) then None else Some more
  | None => None
  end.

Definition solved_answer (known : solution) (asked : test) : option bool :=
  let is_ruled_out is_so := match supposing is_so asked known with None => true | _ => false end in
  if match map_test (resolved known) asked with
     | Fits t f => plainly_has f t
     | _ => is_ruled_out false
     end
  then Some true else if is_ruled_out true then Some false else None.

(** Soundness. *)

Hypothesis order_is_transitive : forall l m n,
  is_below order l m = true -> is_below order m n = true -> is_below order l n = true.
Variable val : term -> datum.
Hypothesis val_term : forall root parts, val (Term root parts) = Datum root (map val parts).
Hypothesis val_part : forall place t,
  val (Call (Part place) [t]) = nth place (parts_of (val t)) undefined.
Local Notation is_passed := (is_passed effects programs val).

Definition are_equations : list (term * term) -> Prop := Forall (fun '(t, u) => val t = val u).

Definition is_solution (known : solution) : Prop :=
  are_equations (bindings known) /\
    Forall (fun '(is_so, asked) => is_passed asked = is_so) (remarks known).

Definition leads_on (result : option solution) :=
  exists more, result = Some more /\ is_solution more.

Lemma replaced_value values : are_equations values -> forall t, val (replaced values t) = val t.
Proof.
  intros sound. assert (found : forall t, val (bound_to values t) = val t).
  { intros t. induction sound as [| [key u] others first _ rest]; cbn; trivial.
    destruct (same_term key t) eqn:same; [now apply same_term_sound in same as <- | assumption]. }
  induction t using term_induction; cbn; trivial.
  rewrite !val_term, map_map. f_equal. now apply map_ext_Forall.
Qed.

Lemma resolved_value known : is_solution known -> forall t, val (resolved known t) = val t.
Proof. intros [sound _]. now apply replaced_value. Qed.

Lemma with_binding_sound key t known :
  is_solution known -> val key = val t -> leads_on (Some (with_binding key t known)).
Proof.
  intros [equal answers] same. eexists. split; [reflexivity |]. unfold with_binding.
  destruct (is_part key t); [easy |].
  assert (put : forall u, val (replaced [(key, t)] u) = val u)
    by (apply replaced_value; now constructor).
  split; cbn [bindings remarks].
  - apply Forall_app. split; [| now constructor]. apply Forall_map. revert equal. apply Forall_impl.
    intros []. now rewrite put.
  - apply Forall_map. revert answers. apply Forall_impl. intros [].
    now rewrite (passed_map _ _ _ _ _ put).
Qed.

Lemma each_pair_sound {A} (one : A -> term -> solution -> option solution) xs ts :
  Forall2 (fun x t => forall known, is_solution known -> leads_on (one x t known)) xs ts ->
  forall known, is_solution known -> leads_on (each_pair one xs ts known).
Proof.
  induction 1 as [| x t xs ts first _ rest]; intros known sound; [now exists known |].
  cbn. destruct (first known sound) as (more & -> & still). auto.
Qed.

Lemma equate_sound fuel : forall t u, val t = val u ->
  forall known, is_solution known -> leads_on (equate fuel t u known).
Proof.
  induction fuel as [| fuel deeper]; intros t u same known sound; [now exists known |].
  rewrite <- (resolved_value _ sound t), <- (resolved_value _ sound u) in same. cbn [equate].
  destruct (resolved known t) as [| root ts |], (resolved known u) as [| other us |];
    auto using with_binding_sound.
  rewrite !val_term in same. injection same as ->%same_tag_exact same.
  apply each_pair_sound; [| assumption]. revert us same.
  induction ts; intros [| ? ?] [=]; constructor; auto.
Qed.

Lemma filled_in_value f : forall whole,
  has_form val f (val whole) = true -> val (filled_in f whole) = val whole.
Proof.
  induction f as [| t | root forms each] using form_induction; intros whole;
    [reflexivity | now intros ?%test_equal_sound |].
  intros (parts & whole_is & fitting)%has_shape. cbn. rewrite val_term, whole_is. f_equal.
  assert (places : forall i, nth i parts undefined = val (Call (Part (i + 0)) [whole])).
  { intros i. now rewrite val_part, whole_is, Nat.add_0_r. }
  clear whole_is. revert parts fitting places. generalize 0.
  induction each as [| f forms first _ rest]; intros start [| d parts] fitting places; try easy.
  apply andb_prop in fitting as [head tail]. pose proof (places 0) as here. cbn in here. subst d.
  cbn. f_equal; [auto |]. apply rest; [assumption |].
  intros i. rewrite Nat.add_succ_r. apply (places (S i)).
Qed.

Lemma impose_sound f : forall t, has_form val f (val t) = true ->
  forall known, is_solution known -> leads_on (impose f t known).
Proof.
  induction f as [| u | root forms each] using form_induction; intros t fitting known sound;
    [now exists known | apply equate_sound; [now apply test_equal_sound in fitting | assumption] |].
  assert (as_key : leads_on (Some (with_binding (resolved known t)
    (resolved known (filled_in (Shaped root forms) (resolved known t))) known))).
  { apply with_binding_sound; [assumption |]. symmetry.
    now rewrite (resolved_value _ sound), filled_in_value by now rewrite resolved_value. }
  rewrite <- (resolved_value _ sound t) in fitting. cbn [impose].
  destruct (resolved known t) as [| other ts |]; trivial. clear as_key.
  rewrite val_term in fitting. apply andb_prop in fitting as [-> fitting].
  apply each_pair_sound; [| assumption]. revert ts fitting.
  induction each; intros [| ? ?]; try easy. intros [? ?]%andb_prop. constructor; auto.
Qed.

Lemma plainly_has_sound f : forall t, plainly_has f t = true -> has_form val f (val t) = true.
Proof.
  induction f as [| u | root forms each] using form_induction; intros t;
    [easy | intros ->%same_term_sound; now apply test_equal_exact |].
  destruct t as [| other ts |]; try easy. rewrite val_term. cbn. intros [-> all]%andb_prop. cbn.
  revert ts all. induction each as [| ? ? first _ rest]; intros [| ? ?]; try easy.
  intros [? ?]%andb_prop. cbn. rewrite first; auto.
Qed.

Lemma all_over_sound known t u : is_solution known ->
  In u (all_over known t) -> lies_under order (val t) (val u).
Proof.
  intros [_ answers]. rewrite Forall_forall in answers. unfold all_over.
  assert (pairs : forall x y, In (x, y) (known_pairs known) -> lies_under order (val x) (val y)).
  { intros x y [([[] []] & truth%answers & origin)%in_flat_map
               | ([l m] & [= <- <-] & listed)%in_map_iff]%in_app_or; try easy.
    - destruct origin as [[= <- <-] | []]. now apply is_under_exact.
    - rewrite !val_term. apply Under_Name, orb_true_iff. right. apply existsb_exists.
      exists (l, m). cbn. now rewrite !Nat.eqb_refl. }
  assert (so_far : forall x, In x [t] -> lies_under order (val t) (val x)).
  { intros x [<- | []]. constructor. }
  revert so_far. generalize [t].
  induction nesting as [| rounds later]; intros found so_far; [auto |].
  cbn [climb]. destruct (filter _ _) as [| first others] eqn:new; [auto |]. rewrite <- new.
  apply later. intros y [member | member]%in_app_or; [| auto].
  apply in_map_iff in member as ([x upper] & <- & [member [reached _]%andb_prop]%filter_In).
  apply (some_same _ same_term_sound) in reached. eapply under_transitive; eauto.
Qed.

Lemma nothing_is_absurd known : is_solution known -> some (is_absurd known) (remarks known) = false.
Proof.
  intros sound. apply not_true_is_false. intros ([is_so asked] & truth & absurd)%some_exact.
  apply (proj1 (Forall_forall _ _) (proj2 sound)) in truth.
  destruct is_so, asked as [| t f | t u]; try discriminate absurd; cbn in truth.
  - destruct t as [| [] [] |]; try discriminate absurd.
    apply some_exact in absurd as (upper & ordered%all_over_sound & apart); [| assumption].
    destruct upper as [| [] [] |]; try discriminate apart. rewrite !val_term in ordered.
    apply names_under in ordered. now rewrite ordered in apart.
  - apply plainly_has_sound in absurd. congruence.
  - apply (some_same _ same_term_sound), all_over_sound, is_under_exact in absurd; congruence.
Qed.

Lemma supposing_sound asked known :
  is_solution known -> leads_on (supposing (is_passed asked) asked known).
Proof.
  intros sound. unfold supposing.
  match goal with |- leads_on (match ?first with _ => _ end) => enough (step : leads_on first) end.
  { destruct step as (more & -> & still). rewrite nothing_is_absurd by assumption. now exists more.
    }
  pose proof (passed_map effects programs _ _ _ (resolved_value _ sound) asked) as same.
  destruct (is_passed asked) eqn:truth, asked; auto using impose_sound;
    eexists; repeat split; try apply sound; (constructor; [exact same | apply sound]).
Qed.

Lemma solved_answer_sound known asked is_so :
  is_solution known -> solved_answer known asked = Some is_so -> is_passed asked = is_so.
Proof.
  intros sound. unfold solved_answer. destruct (supposing_sound asked _ sound) as (more & on & _).
  pose proof (passed_map effects programs _ _ _ (resolved_value _ sound) asked) as same.
  destruct (is_passed asked); rewrite on.
  - destruct (match map_test _ _ with Fits _ _ => _ | _ => _ end); congruence.
  - destruct (map_test _ asked) as [| t f |]; [| destruct (plainly_has f t) eqn:plain |];
      try (destruct (supposing true _ _); congruence).
    apply plainly_has_sound in plain. cbn in same. congruence.
Qed.
End Unifier.
