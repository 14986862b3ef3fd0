import { ImportScreen } from "@/components/import/import-screen";

export default function ImportPage() {
  return <ImportScreen />;
}
