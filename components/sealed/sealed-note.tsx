import { useQuery, useQueryClient, type QueryKey } from "@tanstack/react-query";
import { Pencil } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { loadNote, type Note } from "@/client/sealed/note";
import type { Session } from "@/client/session";
import { limits } from "@/protocol/limits";
import type { Facts, NoteField, RecordRef } from "@/protocol/sealed/field";
import { KeyNotices } from "../keyrings/key-notices";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";
import { Button } from "../ui/button";
import { Section } from "../ui/card";
import { Form, formText, SubmitButton } from "../ui/form";
import { QueryState } from "../ui/query-state";
import { TextArea } from "../ui/text-field";
import { usePlainChoice } from "./plain-choice";
import { SealedText } from "./sealed-text";
import { useReopen } from "./use-reopen";
import { WhoCanRead } from "./who-can-read";

type SealedNoteProps = { field: NoteField; record: RecordRef; title: string; description: string };

/** Also the id of the note's section, by which a link or the canary finds it. */
const idOf = ({ kind, name }: NoteField) => `${kind}-${name}`;

const noteQuery = defineQuery(
  ({ session, field }: { session: Session; field: NoteField }, _fieldId: string, record: RecordRef) =>
    loadNote(session, field, record),
);

/** Loads any note, shows it and edits it in place. */
export function SealedNote<Bound extends Facts>(
  props: SealedNoteProps & { field: NoteField<Bound>; record: RecordRef<NoInfer<Bound>> },
) {
  const { field, record } = props;
  const options = noteQuery({ session: useSession(), field }, idOf(field), record);
  const query = useQuery(options);
  useReopen(options.queryKey);
  return (
    <QueryState query={query}>
      {(note) => <NoteSection {...props} note={note} queryKey={options.queryKey} />}
    </QueryState>
  );
}

/** For a note that came with its record. `queryKey` is that of the query which loaded it. */
export function NoteSection({
  field,
  record,
  title,
  description,
  note,
  queryKey,
}: SealedNoteProps & { note: Note; queryKey: QueryKey }) {
  const subject = field.circle(record.facts);
  const t = useTranslations();
  const queryClient = useQueryClient();
  const plain = usePlainChoice(field.kind);
  // The revision that editing began from, so that a refresh in the meantime cannot hide a conflict.
  const [editing, setEditing] = useState<Note>();
  const [edited, setEdited] = useState(false);
  const { opened } = note;
  const text = opened?.ok ? opened.content.text : "";
  const mayYetOpen = opened?.ok === false && (opened.reason === "waiting" || opened.reason === "unavailable");

  async function save(base: Note, data: FormData) {
    try {
      await base.save(formText(data, "text"), { plainConfirmed: plain.confirmed });
    } finally {
      await queryClient.invalidateQueries({ queryKey });
    }
    setEditing(undefined);
  }

  function edit() {
    setEditing(note);
    setEdited(true);
  }

  return (
    <Section id={idOf(field)} title={title} description={description}>
      {editing ? (
        <Form onSubmit={(data) => save(editing, data)}>
          <KeyNotices subject={subject} />
          <TextArea
            label={title}
            hideLabel
            autoFocus
            name="text"
            rows={5}
            defaultValue={text}
            maxLength={limits.noteChars}
          />
          {plain.control}
          <SubmitButton secondary={<Button onClick={() => setEditing(undefined)}>{t("common.cancel")}</Button>}>
            {t("note.save")}
          </SubmitButton>
        </Form>
      ) : (
        <>
          {opened && (text !== "" || !opened.ok) && (
            <div>
              <SealedText opened={opened}>{(content) => <p className="user-text">{content.text}</p>}</SealedText>
            </div>
          )}
          {!mayYetOpen && (
            <Button icon={Pencil} size="sm" className="self-start" autoFocus={edited} onClick={edit}>
              {t(opened?.ok === false ? "note.replace" : text ? "note.edit" : "note.write")}
            </Button>
          )}
        </>
      )}
      <WhoCanRead subject={subject} />
    </Section>
  );
}
