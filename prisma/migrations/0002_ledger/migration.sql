ALTER TABLE "Account"
  ADD CONSTRAINT "Account_owner" CHECK (
    num_nonnulls("memberId", "organisationId") <= 1
    AND party = coalesce('person:' || "memberId", 'team:' || "organisationId", 'team:admins')),
  ADD CONSTRAINT "Account_limits" CHECK ("floorMinutes" <= 0 AND "ceilingMinutes" >= 0),
  ADD CONSTRAINT "Account_closed_empty" CHECK ("closedAt" IS NULL OR "balanceMinutes" = 0);

ALTER TABLE "Payment"
  ADD CONSTRAINT "Payment_positive" CHECK ("amountMinutes" > 0),
  ADD CONSTRAINT "Payment_two_accounts" CHECK ("fromAccountId" <> "toAccountId"),
  ADD CONSTRAINT "Payment_system_entry" CHECK (
    (description IS NULL) = (type IN ('reversal', 'opening', 'carry', 'settlement'))),
  ADD CONSTRAINT "Payment_correction" CHECK (("correctsId" IS NOT NULL) = (type IN ('refund', 'reversal'))),
  ADD CONSTRAINT "Payment_reason" CHECK ((reason IS NOT NULL) = (type = 'reversal'));

ALTER TABLE "PaymentRequest"
  ADD CONSTRAINT "PaymentRequest_positive" CHECK ("amountMinutes" > 0),
  ADD CONSTRAINT "PaymentRequest_two_accounts" CHECK ("fromAccountId" <> "toAccountId");

CREATE UNIQUE INDEX "Organisation_open_name" ON "Organisation" ("searchName") WHERE "closedAt" IS NULL;

CREATE FUNCTION ledger_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION 'The ledger is append-only: % on % is refused', TG_OP, TG_TABLE_NAME;
END $$;

CREATE TRIGGER no_removal BEFORE DELETE OR TRUNCATE ON "Payment" EXECUTE FUNCTION ledger_refuse();
CREATE TRIGGER no_removal BEFORE DELETE OR TRUNCATE ON "Entry" EXECUTE FUNCTION ledger_refuse();
CREATE TRIGGER no_removal BEFORE DELETE OR TRUNCATE ON "Account" EXECUTE FUNCTION ledger_refuse();

-- The one change allowed: a plain description (mode 0) gives way to one that a reader sealed later (mode 2).
CREATE FUNCTION ledger_only_seal() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF get_byte(OLD.description, 1) = 0 AND get_byte(NEW.description, 1) = 2
    AND to_jsonb(OLD) - 'description' = to_jsonb(NEW) - 'description' THEN
    RETURN NEW;
  END IF;
  RAISE EXCEPTION 'The ledger is append-only: % on % is refused', TG_OP, TG_TABLE_NAME;
END $$;

CREATE TRIGGER only_seal BEFORE UPDATE ON "Payment" FOR EACH ROW EXECUTE FUNCTION ledger_only_seal();

-- Entries and balances are written by ledger_post alone, which runs one trigger deep.
CREATE TRIGGER only_posted BEFORE INSERT OR UPDATE ON "Entry"
  FOR EACH STATEMENT WHEN (pg_trigger_depth() = 0) EXECUTE FUNCTION ledger_refuse();
CREATE TRIGGER only_posted BEFORE UPDATE OF "balanceMinutes", party, "memberId", "organisationId" ON "Account"
  FOR EACH STATEMENT WHEN (pg_trigger_depth() = 0) EXECUTE FUNCTION ledger_refuse();
CREATE TRIGGER opens_empty BEFORE INSERT ON "Account"
  FOR EACH ROW WHEN (NEW."balanceMinutes" <> 0) EXECUTE FUNCTION ledger_refuse();

-- Posts a statement's payments together. A payment with a past date restates the running totals of the entries after it.
-- Subqueries by key, rather than joins, keep the cached plans good for one payment and for fifty thousand.
CREATE FUNCTION ledger_post() RETURNS trigger LANGUAGE plpgsql SET jit = off AS $$
DECLARE
  touched uuid[] := ARRAY(SELECT "fromAccountId" FROM added UNION SELECT "toAccountId" FROM added);
BEGIN
  PERFORM FROM "Account" WHERE id = ANY(touched) ORDER BY id FOR NO KEY UPDATE;

  IF EXISTS (
    SELECT FROM added
    WHERE "fromParty" <> (SELECT party FROM "Account" WHERE id = added."fromAccountId")
      OR "toParty" <> (SELECT party FROM "Account" WHERE id = added."toAccountId")
      OR ("correctsId" IS NOT NULL AND NOT (
        SELECT (p."fromAccountId", p."toAccountId", p."amountMinutes")
          = (added."toAccountId", added."fromAccountId", added."amountMinutes") AND p."correctsId" IS NULL
        FROM "Payment" p WHERE p.id = added."correctsId"))
  ) THEN
    RAISE EXCEPTION 'A payment must name the owners of its accounts, and a correction must mirror its payment';
  END IF;

  WITH sides AS (
    SELECT "fromAccountId" AS account, "paidAt", sequence, id, "toAccountId" AS other, -"amountMinutes" AS amount FROM added
    UNION ALL
    SELECT "toAccountId", "paidAt", sequence, id, "fromAccountId", "amountMinutes" FROM added
  ), earliest AS (
    SELECT account, min("paidAt") AS since FROM sides GROUP BY account
  ), lines AS (
    SELECT *, amount::bigint AS balance, greatest(amount, 0)::bigint AS received FROM sides
    UNION ALL
    SELECT account, e."paidAt", e.sequence, e."paymentId", e."otherAccountId", e."amountMinutes",
      e."amountMinutes", greatest(e."amountMinutes", 0)
    FROM earliest, LATERAL (SELECT * FROM "Entry" WHERE "accountId" = account AND "paidAt" >= since OFFSET 0) e
    UNION ALL
    -- The totals brought forward: they start the sums and are not written again.
    SELECT account, e."paidAt", e.sequence, NULL, NULL, NULL, e."balanceMinutes", e."receivedMinutes"
    FROM earliest, LATERAL (
      SELECT * FROM "Entry" WHERE "accountId" = account AND "paidAt" < since ORDER BY "paidAt" DESC, sequence DESC LIMIT 1
    ) e
  ), totals AS (
    SELECT account, "paidAt", sequence, id, other, amount, sum(balance) OVER running, sum(received) OVER running
    FROM lines WINDOW running AS (PARTITION BY account ORDER BY "paidAt", sequence)
  )
  INSERT INTO "Entry"
    ("accountId", "paidAt", sequence, "paymentId", "otherAccountId", "amountMinutes", "balanceMinutes", "receivedMinutes")
  SELECT * FROM totals WHERE id IS NOT NULL
  ON CONFLICT ("accountId", "paidAt", sequence)
  DO UPDATE SET "balanceMinutes" = excluded."balanceMinutes", "receivedMinutes" = excluded."receivedMinutes";

  UPDATE "Account" a SET "balanceMinutes" = (
    SELECT e."balanceMinutes" FROM "Entry" e WHERE e."accountId" = a.id ORDER BY e."paidAt" DESC, e.sequence DESC LIMIT 1
  ) WHERE a.id = ANY(touched);
  RETURN NULL;
END $$;

CREATE TRIGGER post AFTER INSERT ON "Payment" REFERENCING NEW TABLE AS added
  FOR EACH STATEMENT EXECUTE FUNCTION ledger_post();
