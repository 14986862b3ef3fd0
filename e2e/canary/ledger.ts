import { press } from "../controls";
import { expect } from "../fixtures";
import { fillTransfer } from "../pay-form";
import type { CanaryStep } from "./step";
import { visit } from "../visit";

const step: CanaryStep = async ({ gardener, baker, marker }) => {
  const [description, reference, linked, asked] = [
    marker("payment"),
    marker("reference"),
    marker("link"),
    marker("request"),
  ];
  const { page } = gardener;
  await visit(page, "/pay");
  await fillTransfer(page, { name: baker.name, amount: "1:30", description });
  await page.getByLabel("Reference").fill(reference);
  await press(page, "Review", "Pay");
  await page.waitForURL("/payments");

  await page.goto(`/pay?to=${baker.session.member.id}&amount=0:20#description=${encodeURIComponent(linked)}`);
  await press(page, "Review", "Pay");
  await page.waitForURL("/payments");

  await visit(page, "/requests/new");
  await fillTransfer(page, { label: "From", name: baker.name, amount: "0:45", description: asked });
  await press(page, "Review", "Send request");
  await page.waitForURL("/requests");

  await visit(baker.page, "/payments");
  for (const text of [description, reference, linked]) await expect(baker.page.getByRole("table")).toContainText(text);
  await visit(baker.page, "/requests");
  await expect(baker.page.getByText(asked)).toBeVisible();
};

export default step;
