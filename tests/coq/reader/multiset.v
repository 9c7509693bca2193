(* What a reader may write after the export of multisets, with only the names at its top level. *)

Check (nonempty : forall L : label, ~ exists c e, concat (single L) c = Some e /\ equiv e empty).

Check (preservation : forall L M e e' m, below (single L) e ->
  concat (single M) e' = Some m -> equiv m e -> L <> M -> below (single L) e').

Check (removal : forall L ls e1 e2 a b,
  ~ In L ls -> concat (single L) e1 = Some a -> prefix (ls ++ [L]) e2 = Some b -> equiv a b ->
  exists c, prefix ls e2 = Some c /\ equiv e1 c).

Check (not_uniqueness :
  ~ forall L M e, same_name L M -> below (single L) e -> below (single M) e -> L = M).

Example labels_differ : Writer_Int <> Writer_Bool /\ Exc <> ι1.
Proof. split; discriminate. Qed.

Example names_are_shared : same_name Writer_Int Writer_Bool /\ ~ same_name Exc Choice.
Proof. split; [reflexivity | discriminate]. Qed.

Example concat_computes : exists e, concat (single Exc) ρ1 = Some e.
Proof. eexists. reflexivity. Qed.

Example a_label_is_something : ~ equiv (single Exc) empty.
Proof.
  intros same. apply (nonempty Exc). destruct (unit (single Exc)) as [right_unit _].
  destruct (concat (single Exc) empty) as [e |] eqn:joined; [| contradiction].
  exists empty, e. split; [assumption | exact (equiv_trans _ _ _ right_unit same)].
Qed.
