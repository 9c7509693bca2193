(* Each label has its states, or else an argument for each other label. *)
Inductive argument := ByStates (s : states) | ByPairs (pairs : list pair_argument).
Definition for_each_label (all : list (toolkit * argument)) (f : toolkit -> argument -> label -> bool) :=
  forallb (fun L => match nth_error all (number L) with Some (k, a) => f k a L | None => false end) labels.

Lemma for_each_label_ok all f L : for_each_label all f = true -> exists k a, f k a L = true.
Proof. unfold for_each_label. intros H. at_label L H. destruct (nth_error all _) as [[]|]; [eauto|easy]. Qed.

Lemma preservation_from_pairs : (forall L M, exempt L M = false -> preserves L M) -> Preservation.
Proof.
  intros H L M e y b (x & a & A & E) B E' N. apply exempt_spec in N. apply (H L M N x y a b A B). now rewrite E.
Qed.

Lemma preservation_by_arguments all : for_each_label all (fun k a =>
  match a with ByStates s => preserves_by_states k s | ByPairs pairs => preserves_by_pairs k pairs end) = true -> Preservation.
Proof.
  intros H. apply preservation_from_pairs. intros L M. destruct (for_each_label_ok _ _ L H) as (k & [] & G);
    eauto using preserves_by_states_ok, preserves_by_pairs_ok.
Qed.

Lemma preservation_by_marks all :
  for_each_label all (fun k a L => match a with ByStates s => deletes k s L | ByPairs _ => false end) = true -> Preservation.
Proof.
  intros H. apply preservation_from_pairs. intros L M N. apply (for_each_label_ok _ _ M) in H as (k & [s|] & H); [|easy].
  apply (preserves_by_deletion k s _ _ H). intros ->. now rewrite exempt_itself in N.
Qed.

Lemma removal_by_arguments all : for_each_label all (fun k a L => (has_context L ||| (is_sound k &&& respects k (single L))) &&&
  match a with ByStates s => deletes k s L | ByPairs pairs => removes_by_pairs k pairs L end) = true -> Removal.
Proof.
  intros H L. assert (R : fronts_respect).
  { intros K. apply (for_each_label_ok _ _ K) in H as (k & a & H). split_tests.
    either H; [intros; now apply context_respects|]. split_tests. now apply (respects_ok k). }
  destruct (for_each_label_ok _ _ L H) as (k & [s|pairs] & G); split_tests;
    [now apply (removes_by_deletion k s)|now apply (removes_by_pairs_ok k pairs)].
Qed.
