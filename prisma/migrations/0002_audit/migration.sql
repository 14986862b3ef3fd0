-- An audit entry allows two changes. Its address may be encrypted again, which its digest keeps honest. And retention
-- may remove it, once the chain's start has moved past it and it is older than the shortest retention an admin can set.
CREATE FUNCTION guard_audit_entry() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'UPDATE' THEN
    IF to_jsonb(NEW) - 'address' = to_jsonb(OLD) - 'address' AND OLD."address" IS NOT NULL AND NEW."address" IS NOT NULL THEN
      RETURN NEW;
    END IF;
  ELSIF TG_OP = 'DELETE' THEN
    IF OLD."at" < now() - interval '720 hours' AND OLD."sequence" <= (SELECT "prunedSequence" FROM "AuditChain") THEN
      RETURN OLD;
    END IF;
  END IF;
  RAISE EXCEPTION 'The audit log is append-only';
END $$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON "AuditEntry" FOR EACH ROW EXECUTE FUNCTION guard_audit_entry();
CREATE TRIGGER never_emptied BEFORE TRUNCATE ON "AuditEntry" FOR EACH STATEMENT EXECUTE FUNCTION guard_audit_entry();

ALTER TABLE "AuditChain" ADD CONSTRAINT "AuditChain_one_row" CHECK ("singleton");
