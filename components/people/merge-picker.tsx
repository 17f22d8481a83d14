"use client";

import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { choose } from "@/components/changes/change-form";
import { Picker } from "@/components/shell/picker";
import { Form, FormActions, Submit } from "@/components/ui/form";

export function MergePicker({ personId }: { personId: number }): ReactNode {
  const router = useRouter();
  return (
    <Form
      onSubmit={async ({ text }) => {
        if (!text("from")) return [choose("from", "a person")];
        router.push(`/people/merge?keep=${personId}&from=${text("from")}`);
        return undefined;
      }}
    >
      <Picker name="from" label="The other record" scope={{ people: "open" }} except={personId} />
      <FormActions>
        <Submit variant="plain">Compare</Submit>
      </FormActions>
    </Form>
  );
}
