-- A function, so that one round trip takes the lock and then reads with a snapshot from after the wait. The lock is
-- advisory because those queue in order: a stream of shared row locks could keep a demotion waiting for ever.
CREATE FUNCTION hold_standing(member uuid) RETURNS TABLE (role text, status text) LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_advisory_xact_lock_shared(hashtext('quiet-hours/standing'), hashtext(member::text));
  RETURN QUERY SELECT m.role::text, m.status::text FROM "Member" m WHERE m.id = member;
END $$;

ALTER TABLE "Invitation" ADD COLUMN "issuerId" UUID;
ALTER TABLE "ResetLink" ADD COLUMN "issuerId" UUID;

-- For links that are out already, the audit log says who last made one for that member.
UPDATE "Invitation" link SET "issuerId" = made."actorId"::uuid FROM (
  SELECT DISTINCT ON ("subjectId") "subjectId", "actorId" FROM "AuditEntry"
  WHERE action = 'member.invited' ORDER BY "subjectId", sequence DESC
) made WHERE made."subjectId" = link."memberId"::text AND link."usedAt" IS NULL;

-- An import records itself once, in the transaction that made its links.
UPDATE "Invitation" link SET "issuerId" = (
  SELECT "actorId"::uuid FROM "AuditEntry"
  WHERE action = 'import.members' AND at - link."createdAt" BETWEEN interval '-1 second' AND interval '10 minutes'
  ORDER BY abs(extract(epoch FROM at - link."createdAt")) LIMIT 1
) WHERE "issuerId" IS NULL AND "usedAt" IS NULL;

-- A member can have several reset links, each made 24 hours before it expires.
UPDATE "ResetLink" link SET "issuerId" = (
  SELECT "actorId"::uuid FROM "AuditEntry",
    abs(extract(epoch FROM at - (link."expiresAt" - interval '24 hours'))) AS seconds_apart
  WHERE action = 'auth.reset_link_issued' AND "subjectId" = link."memberId"::text AND seconds_apart < 60
  ORDER BY seconds_apart LIMIT 1
);
