import { fold } from "@/lib/base/normalize";

const FIRST_NAMES =
  "Ada Bo Chidi Dara Émile Farah Goran Hana Inês Jonas Kiri Lars Mina Nadia Omar Priya Quinn Ravi Søren Tove Uma Viktor Wen Ximena Yusuf Zofia Aiko Bram Carmen".split(
    " ",
  );

/** Made up, so that nobody in the sample can be taken for a real person. */
const LAST_NAMES =
  "Ashgrove Birchall Corvane Dunmarrow Elmsworth Fennick Galloran Hazelby Ivanmoor Juniperson Kestrelle Larkspur Mossgård Nettlefold O'Rowan Pellucid Quillfeather Rushmere Sørrel Thistlewood Umbersley Vetchling Wrenfield".split(
    " ",
  );

export type SamplePerson = { email: string; firstName: string; lastName: string };

/** The two lists have no common factor, so stepping through both at once repeats no name for 667 people. */
export function samplePerson(index: number): SamplePerson {
  const firstName = FIRST_NAMES[index % FIRST_NAMES.length] ?? "";
  const lastName = LAST_NAMES[index % LAST_NAMES.length] ?? "";
  return { email: `${fold(`${firstName}.${lastName}`).replace("'", "")}@example.org`, firstName, lastName };
}
