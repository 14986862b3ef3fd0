-- Every envelope ever stored depends on these rows.
CREATE FUNCTION refuse_keyring_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;
END $$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON "KeyringEntry"
  FOR EACH ROW EXECUTE FUNCTION refuse_keyring_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON "Grant"
  FOR EACH ROW EXECUTE FUNCTION refuse_keyring_change();

-- Nearly every request looks up the caller's teams, which are few among the circles.
CREATE INDEX "Keyring_teams" ON "Keyring" (id) INCLUDE ("liveSubject") WHERE kind = 'team';
