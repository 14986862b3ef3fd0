-- Search also folds apostrophes, and letters that have no accent to drop. This takes a stored text, which is without
-- case and accents already, the rest of the way to `foldForSearch` of its source.
CREATE FUNCTION fold_further(folded text, source text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  spelling text[];
BEGIN
  -- Each ´ was stored as a space. The source tells which of the spaces those are.
  IF strpos(source, '´') > 0 AND current_setting('server_encoding') = 'UTF8' THEN
    SELECT string_agg(CASE WHEN place = 1 OR starts_with(origin, '´') THEN '' ELSE ' ' END || word, '' ORDER BY place)
    INTO folded
    FROM unnest(
      string_to_array(folded, ' '),
      string_to_array(replace(normalize(replace(source, '´', chr(1)), NFKD), chr(1), ' ´'), ' ')
    ) WITH ORDINALITY AS words (word, origin, place);
  END IF;

  FOREACH spelling SLICE 1 IN ARRAY ARRAY[
    ['æ', 'ae'], ['ɓ', 'b'], ['đ', 'd'], ['ð', 'd'], ['ɖ', 'd'], ['ɗ', 'd'], ['ə', 'e'], ['ǝ', 'e'], ['ɛ', 'e'],
    ['ħ', 'h'], ['ı', 'i'], ['ɨ', 'i'], ['ĸ', 'k'], ['ƙ', 'k'], ['ł', 'l'], ['ŋ', 'n'], ['ø', 'o'], ['ɔ', 'o'],
    ['œ', 'oe'], ['ß', 'ss'], ['ŧ', 't'], ['þ', 'th'], ['ς', 'σ'],
    ['“', '"'], ['”', '"'], ['„', '"'], ['‟', '"'], ['«', '"'], ['»', '"'],
    ['‐', '-'], ['‒', '-'], ['–', '-'], ['—', '-'], ['−', '-'],
    ['''', ''], ['‘', ''], ['’', ''], ['‚', ''], ['‛', ''], ['′', ''], [E'\xC2\xAD', ''], [E'\xE2\x80\x8B', '']
  ] LOOP
    folded := replace(folded, spelling[1], spelling[2]);
  END LOOP;
  RETURN coalesce(folded, '');
END $$;

-- Two open organisations may now fold to one name, and both keep theirs. The server refuses a new name that folds to
-- another's.
DROP INDEX "Organisation_open_name";
CREATE UNIQUE INDEX "Organisation_open_name" ON "Organisation" (name) WHERE "closedAt" IS NULL;

UPDATE "Member" SET "searchName" = fold_further("searchName", name);
UPDATE "Organisation" SET "searchName" = fold_further("searchName", name);
UPDATE "Post" SET "searchText" = fold_further("searchText", title || E'\n' || content);
UPDATE "Profile" SET "searchText" = fold_further("searchText", skills || E'\n' || about);

DROP FUNCTION fold_further;
