(* There are finitely many labels. *)
Definition same_label (L M : label) := number L =? number M.

Lemma numbered L : nth_error labels (number L) = Some L.
Proof. now destruct L. Qed.

Lemma all_labels L : In L labels.
Proof. exact (nth_error_In _ _ (numbered L)). Qed.

Lemma each_label f : forallb f labels = true -> forall L, f L = true.
Proof. intros H L. exact (every H (all_labels L)). Qed.

Ltac at_label L H := apply (fun H => each_label _ H L) in H; cbv beta zeta in H.

Lemma same_label_spec L M : reflect (L = M) (same_label L M).
Proof.
  unfold same_label. destruct (Nat.eqb_spec (number L) (number M)) as [E|]; constructor; [|congruence].
  pose proof (numbered L) as H. rewrite E, numbered in H. congruence.
Qed.

Lemma exempt_spec L M : exempt L M = false <-> unrelated L M.
Proof.
  unfold exempt, unrelated. first [exact (iff_refl _)|fold (same_label L M); now destruct (same_label_spec L M)].
Qed.

Lemma exempt_itself L : exempt L L = true.
Proof. now destruct L. Qed.
