/** What columns are called in English, Dutch and Spanish. */
import { limits } from "../limits";
import { foldForSearch } from "../search-text";
import { type Choice, choices, type Field } from "./answers";

/** Each as `keyOf` gives it. */
const keys = (list: string) => new Set(list.trim().split(/\s+/));

const headings: Record<Field, Set<string>> = {
  name: keys(`name fullname member membername displayname
    naam volledigenaam lid naamlid deelnemer
    nombre nombrecompleto nombreyapellidos miembro socio socia`),
  firstName: keys("firstname givenname forename voornaam roepnaam nombredepila"),
  namePrefix: keys("middlename tussenvoegsel tussenvoegsels voorvoegsel"),
  lastName: keys("lastname surname familyname achternaam familienaam apellido apellidos"),
  email: keys(`email mail emailaddress mailaddress
    emailadres mailadres
    correo correoe correoelectronico direcciondecorreo direcciondecorreoelectronico`),
  phone: keys(`phone phonenumber phoneno telephone telephonenumber tel mobile mobilephone mobilenumber cellphone
    telefoon telefoonnummer telefoonnr telnr mobiel gsm
    telefono numerodetelefono tlf tfno movil celular`),
  language: keys("language locale taal idioma lengua"),
  balance: keys(`balance openingbalance startingbalance currentbalance
    saldo beginsaldo startsaldo openingssaldo huidigsaldo balans tegoed
    saldoinicial saldoactual`),
  date: keys("date paymentdate transactiondate when datum boekdatum transactiedatum fecha fechadepago"),
  from: keys("from payer paidby sender source van betaler betaalddoor de desde origen pagador remitente"),
  to: keys(`to payee paidto recipient receiver destination
    naar aan ontvanger begunstigde
    a para destino destinatario receptor beneficiario`),
  amount: keys("amount quantity duration bedrag aantal duur cantidad importe monto duracion"),
  description: keys(`description reason details note notes comment comments memo
    omschrijving beschrijving opmerking toelichting
    descripcion concepto motivo comentario comentarios`),
};

const units: Record<Choice<"unit">, Set<string>> = {
  hours: keys("hours hour hrs h hmm hhmm uren uur horas"),
  minutes: keys("minutes mins min minuten minutos"),
  seconds: keys("seconds secs sec s seconden segundos"),
};

/** Columns that may hold numbers, and are neither a phone nor a balance. */
const otherNumbers = keys(`n no nr id number memberid membernumber memberno age year postcode zip zipcode housenumber
  nummer lidnummer lidnr leeftijd jaar huisnummer numero num edad ano cp codigopostal`);

const totals = keys("total totals subtotal grandtotal totaal subtotaal eindtotaal totales totalgeneral");

/** Every heading is folded many times over, and one that runs on names nothing. */
const wordsOf = (heading: string) =>
  foldForSearch(heading.slice(0, 2 * limits.nameChars).replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")).match(
    /[\p{L}\p{N}]+/gu,
  ) ?? [];

export const keyOf = (heading: string) => wordsOf(heading).join("");

const unitNamed = (word: string) => choices.unit.find((unit) => units[unit].has(word));

/** As in "Balance (minutes)" or "Uren". */
export const unitIn = (heading: string) => wordsOf(heading).map(unitNamed).find(Boolean);

/** Whether the heading names the field and nothing else, but for a unit. */
export function names(heading: string, field: Field): boolean {
  if (headings[field].has(keyOf(heading))) return true;
  if ((field !== "balance" && field !== "amount") || !unitIn(heading)) return false;
  const rest = wordsOf(heading).filter((word) => !unitNamed(word) && !["in", "en", "de", "mm", "hh"].includes(word));
  return rest.length === 0 || headings[field].has(rest.join(""));
}

/** Whether the field is among the heading's words, as in "Saldo 31-12". */
export const mentions = (heading: string, field: Field) => wordsOf(heading).some((word) => headings[field].has(word));

export const namesOtherNumbers = (heading: string) => otherNumbers.has(keyOf(heading));

export const namesTotal = (cell: string) => cell.length < 20 && totals.has(keyOf(cell));
