(* Reduction as a function, so that it takes only a computation to see that a program gets stuck. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests.
Import ListNotations.

Inductive reduction :=
| Via_App | Via_TApp | Via_Let | Via_Match | Via_Lift
| Via_Handle1 | Via_Handle2 | Via_Handle2' | Via_SHandle.

(* What an expression does next. A value rests, and so does a value that is used at a wrong type. *)
Inductive activity :=
| Moves (by_rule : reduction) (e : expr)
| Calls (E : context) (op : nat) (L : typelike) (Ts : list typelike) (v : expr)
| Rests.

Lemma same_arguments_exact L M : same_arguments L M = true <-> arguments_of L = arguments_of M.
Proof. unfold same_arguments. now destruct (list_eq_dec typelike_eq_dec _ _). Qed.

Section Stepper.
Variables (effects : algebra) (s : setting).

Lemma is_caught_reflects L M : reflect (catches effects s L M) (is_caught effects s L M).
Proof.
  apply iff_reflect. split.
  - intros (l & Ss & m & Ts & -> & -> & below & alike). cbn [is_caught]. rewrite below.
    destruct alike as [-> | alike]; [reflexivity |].
    apply orb_true_iff. right. now apply same_arguments_exact.
  - destruct L as [| [l | | | |] Ss |], M as [| [m | | | |] Ts |]; try discriminate.
    cbn [is_caught]. rewrite andb_true_iff, orb_true_iff, same_arguments_exact.
    now exists l, Ss, m, Ts.
Qed.

(* The n for which n-free(L, E) holds. *)
Fixpoint skipped (L : typelike) (E : context) : option nat :=
  match E with
  | Hole => Some 0
  | InLet _ E _ => skipped L E
  | InHandle _ M E _ =>
      if is_caught effects s L M then match skipped L E with Some (S n) => Some n | _ => None end
      else skipped L E
  | InLift M E => if is_caught effects s L M then option_map S (skipped L E) else skipped L E
  end.

Lemma free_skipped L n E : free effects s L n E <-> skipped L E = Some n.
Proof.
  split.
  - induction 1 as [| | ? ? M ? ? ? IH | ? ? M ? ? ? IH | ? M ? ? IH | ? M ? ? IH]; cbn; auto;
      rewrite IH; now destruct (is_caught_reflects L M).
  - revert n. induction E as [| x E IH e | how M E IH h | M E IH]; cbn; intros n count.
    + injection count as <-. constructor.
    + constructor. auto.
    + destruct (is_caught_reflects L M); [| apply Free_Other_Handle; auto].
      destruct (skipped L E) as [[| m] |]; try discriminate. injection count as <-.
      apply Free_Handle; auto.
    + destruct (is_caught_reflects L M); [| apply Free_Other_Lift; auto].
      destruct (skipped L E); try discriminate. injection count as <-. apply Free_Lift; auto.
Qed.

(* The same activity, seen from outside one more frame. *)
Definition framed (outer : context -> context) (inner : activity) : activity :=
  match inner with
  | Moves r e => Moves r (plug (outer Hole) e)
  | Calls E op L Ts v => Calls (outer E) op L Ts v
  | Rests => Rests
  end.

Definition is_met (L M : typelike) (E : context) : bool :=
  match skipped L E with Some 0 => is_caught effects s L M | _ => false end.

Definition handled (how : depth) (M : typelike) (h : handler) (inner : activity) : activity :=
  let passed := framed (fun E => InHandle how M E h) inner in
  match inner with
  | Calls E op L Ts v =>
      match is_met L M E, clause op h with
      | true, Some (p, k, e) =>
          let (r, resumed) :=
            match how with
            | Deep => (if is_erased s then Via_Handle2' else Via_Handle2, InHandle Deep M E h)
            | Shallow => (Via_SHandle, E)
            end in
          Moves r (put_all [(k, continuation resumed); (p, v)] (subst_types (putting Ts) e))
      | _, _ => passed
      end
  | _ => passed
  end.

Fixpoint activity_of (e : expr) : activity :=
  match e with
  | App (Fun f x body) v =>
      if is_value v then Moves Via_App (put_all [(x, v); (f, Fun f x body)] body) else Rests
  | App (Op op L Ts) v => if is_value v then Calls Hole op L Ts v else Rests
  | TApp (TFun _ body) T => Moves Via_TApp (subst_types (putting [T]) body)
  | Match (Construct d vs) d' xs body =>
      if forallb is_value vs && (d =? d') && (length xs =? length vs)
      then Moves Via_Match (put_all (combine xs vs) body) else Rests
  | Let x e1 e2 =>
      if is_value e1 then Moves Via_Let (put x e1 e2)
      else framed (fun E => InLet x E e2) (activity_of e1)
  | Lifted L e1 => if is_value e1 then Moves Via_Lift e1 else framed (InLift L) (activity_of e1)
  | Handle how M e1 h =>
      if is_value e1 then Moves Via_Handle1 (put (fst (return_clause h)) e1 (snd (return_clause h)))
      else handled how M h (activity_of e1)
  | _ => Rests
  end.

Lemma reduces_is_step e e' : reduces effects s e e' -> step effects s e e'.
Proof. exact (E_Eval effects s Hole e e'). Qed.

Definition has_activity (e : expr) (next : activity) : Prop :=
  match next with
  | Moves _ e' => step effects s e e'
  | Calls E op L Ts v => e = plug E (App (Op op L Ts) v) /\ is_value v = true
  | Rests => True
  end.

Lemma framed_describes outer e next :
  (forall E inner, plug (outer E) inner = plug (outer Hole) (plug E inner)) ->
  has_activity e next -> has_activity (plug (outer Hole) e) (framed outer next).
Proof.
  intros composes. destruct next; cbn; auto.
  - intros [E redex result reduced]. rewrite <- !composes. now constructor.
  - intros [-> value]. auto.
Qed.

Lemma handled_describes how M h e next :
  has_activity e next -> has_activity (Handle how M e h) (handled how M h next).
Proof.
  intros inner.
  pose proof (framed_describes (fun E => InHandle how M E h) e next (fun _ _ => eq_refl) inner).
  destruct next as [| E op L Ts v |]; auto. unfold handled, is_met.
  destruct (skipped L E) as [[| n] |] eqn:count; auto. apply free_skipped in count.
  destruct (is_caught_reflects L M); auto.
  destruct (clause op h) as [[[p k] body] |] eqn:found; auto.
  destruct inner as [-> value]. destruct how; apply reduces_is_step; [| now apply R_SHandle].
  destruct (is_erased s) eqn:erased; [now apply R_Handle2' | now apply R_Handle2].
Qed.

Lemma activity_describes e : has_activity e (activity_of e).
Proof.
  induction e
    as [| | | | | f _ v _ | f _ T | x e1 IH e2 _ | v _ d xs body _ | how M e IH h | L e IH];
    try exact I; cbn [activity_of].
  - destruct f; try exact I; destruct (is_value v) eqn:value; try exact I; [| now split].
    now apply reduces_is_step, R_App.
  - destruct f; try exact I. apply reduces_is_step, R_TApp.
  - destruct (is_value e1) eqn:value; [now apply reduces_is_step, R_Let |].
    now apply (framed_describes (fun E => InLet x E e2)).
  - destruct v; try exact I. destruct (_ && _) eqn:fits; [| exact I].
    rewrite !andb_true_iff, !Nat.eqb_eq in fits. destruct fits as [[values ->] lengths].
    now apply reduces_is_step, R_Match.
  - destruct (is_value e) eqn:value; [| now apply handled_describes].
    apply reduces_is_step, R_Handle1; [exact value | apply surjective_pairing].
  - destruct (is_value e) eqn:value; [now apply reduces_is_step, R_Lift |].
    now apply (framed_describes (InLift L)).
Qed.

Lemma plugged_is_no_value E e : is_value e = false -> is_value (plug E e) = false.
Proof. now destruct E. Qed.

Lemma activity_of_call E op L Ts v n : is_value v = true -> skipped L E = Some n ->
  activity_of (plug E (App (Op op L Ts) v)) = Calls E op L Ts v.
Proof.
  intros value. revert n.
  induction E as [| x E IH e | how M E IH h | M E IH]; cbn; intros n count;
    [now rewrite value | ..]; rewrite plugged_is_no_value by reflexivity.
  - now rewrite (IH n).
  - destruct (skipped L E) as [m |] eqn:inner; [| now destruct is_caught].
    rewrite (IH m eq_refl). unfold handled, is_met. rewrite inner. now destruct m, is_caught.
  - destruct (skipped L E) as [m |]; [now rewrite (IH m) | now destruct is_caught].
Qed.

Lemma activity_of_redex e e' : reduces effects s e e' -> exists r, activity_of e = Moves r e'.
Proof.
  destruct 1 as [? ? ? ? value | | ? ? ? value | ? ? ? ? value lengths | ? ? value
    | ? ? ? ? ? ? value found | M E op L Ts v h p k e _ value caught count found
    | M E op L Ts v h p k e _ value caught count found
    | M E op L Ts v h p k e value caught count found]; cbn [activity_of].
  7-9: apply free_skipped in count;
    rewrite plugged_is_no_value, (activity_of_call E op L Ts v 0) by auto;
    unfold handled, is_met; rewrite count, found; destruct (is_caught_reflects L M); [eauto | easy].
  all: rewrite ?value, ?found, ?lengths, ?Nat.eqb_refl; eexists; reflexivity.
Qed.

Lemma activity_inside E e r e' :
  activity_of e = Moves r e' -> activity_of (plug E e) = Moves r (plug E e').
Proof.
  intros moves. assert (busy : is_value e = false) by now destruct e.
  induction E as [| x E IH e2 | how M E IH h | M E IH]; cbn; [exact moves | ..];
    now rewrite plugged_is_no_value, IH.
Qed.

Proposition step_is_computed e e' : step effects s e e' <-> exists r, activity_of e = Moves r e'.
Proof.
  split.
  - intros [E redex result [r moves]%activity_of_redex]. exists r. now apply activity_inside.
  - intros [r moves]. generalize (activity_describes e). now rewrite moves.
Qed.

Definition is_stuck (e : expr) : bool :=
  match activity_of e with Moves _ _ => false | _ => negb (is_value e) end.

(* The rules of the first steps, and where they lead. *)
Fixpoint run_for (fuel : nat) (e : expr) : list reduction * expr :=
  match fuel, activity_of e with
  | S less, Moves r e' => let (rules, last) := run_for less e' in (r :: rules, last)
  | _, _ => ([], e)
  end.

Lemma run_for_steps fuel e : steps effects s e (snd (run_for fuel e)).
Proof.
  revert e. induction fuel as [| less IH]; intros e; cbn; [constructor |].
  generalize (activity_describes e). destruct (activity_of e) as [r e' | |]; [| constructor ..].
  specialize (IH e'). destruct (run_for less e'). intros first. exact (Steps_On _ _ _ _ _ first IH).
Qed.

Proposition stuck_is_unsafe programs Xi e A fuel : proper effects programs Xi ->
  typed effects programs s Xi [] [] e A (empty effects) -> is_stuck (snd (run_for fuel e)) = true ->
  ~ safe effects programs s.
Proof.
  intros is_proper is_typed stuck safety. unfold is_stuck in stuck.
  destruct (safety Xi e A _ is_proper is_typed (run_for_steps fuel e))
    as [value | [e' [r moves]%step_is_computed]].
  - rewrite value in stuck. now destruct activity_of.
  - now rewrite moves in stuck.
Qed.

End Stepper.
