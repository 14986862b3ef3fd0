import { useQueryClient, type QueryKey } from "@tanstack/react-query";
import { Pencil } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { Note } from "@/client/sealed/note";
import { limits } from "@/protocol/limits";
import type { Subject } from "@/protocol/party";
import { KeyNotices } from "../keyrings/key-notices";
import { Button } from "../ui/button";
import { Section } from "../ui/card";
import { Form, formText, SubmitButton } from "../ui/form";
import { TextArea } from "../ui/text-field";
import { usePlainChoice } from "./plain-choice";
import { SealedText } from "./sealed-text";
import { WhoCanRead } from "./who-can-read";

type SealedNoteProps = {
  title: string;
  description: string;
  note: Note;
  kind: string;
  subject: Subject;
  queryKey: QueryKey;
};

/** Shows a note and edits it in place. `queryKey` is that of the query which loaded it. */
export function SealedNote({ title, description, note, kind, subject, queryKey }: SealedNoteProps) {
  const t = useTranslations();
  const queryClient = useQueryClient();
  const plain = usePlainChoice(kind);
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
    <Section title={title} description={description}>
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
