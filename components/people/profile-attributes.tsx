"use client";

import type { ReactNode } from "react";
import { ChangeForm } from "@/components/changes/change-form";
import { DayField } from "@/components/dates/day-field";
import { Facts } from "@/components/ui/facts";
import { Choice, SelectField, TextField } from "@/components/ui/field";
import type { Values } from "@/components/ui/form";
import { Name } from "@/components/ui/named";
import type { Attribute, AttributeValues } from "@/lib/model/attribute";
import { type AttributeValue, attributeField, valueNamed, valueText } from "@/lib/model/attribute";
import type { Intent } from "@/lib/model/intents/intent";
import type { ProfileAttribute } from "@/lib/read/people/read";
import { showValue } from "./show-value";

type Props = { personId: number; attributes: ProfileAttribute[]; values: AttributeValues };

/** Those that the reader may edit as a form, beneath those that they may only see. */
export function ProfileAttributes({ personId, attributes, values }: Props): ReactNode {
  const held = ({ name }: Attribute): AttributeValue | undefined => valueNamed(values, name);
  const editable = attributes.filter(({ mayEdit }) => mayEdit);
  const facts = attributes.filter((attribute) => !attribute.mayEdit && held(attribute) !== undefined);

  // Only what was changed is sent, so that a value which a field cannot show as it is stays as it is.
  function request({ text, all }: Values): Intent[] {
    const changed = editable.flatMap((attribute): [string, AttributeValue][] => {
      const field = attributeField(attribute.name);
      const value = isTicked(attribute) ? all(field) : text(field);
      return valueText(value) === valueText(held(attribute)).replace(/[\r\n]/g, "") ? [] : [[attribute.name, value]];
    });
    return [{ type: "person.update", person: { id: personId }, fields: { attributes: Object.fromEntries(changed) } }];
  }

  return (
    <div className="grid gap-5">
      {facts.length > 0 && (
        <Facts
          of={Object.fromEntries(
            facts.map((each) => [
              each.displayName,
              each.person ? <Name key={each.name} of={each.person} /> : showValue(each, held(each)),
            ]),
          )}
        />
      )}
      {editable.length > 0 && (
        <ChangeForm key={JSON.stringify(values)} submit="Save" done="Saved" request={request}>
          {editable.map((attribute) => (
            <ValueField key={attribute.name} attribute={attribute} value={held(attribute)} />
          ))}
        </ChangeForm>
      )}
    </div>
  );
}

const isTicked = ({ type, choices }: Attribute): boolean =>
  type === "list" && choices.length > 0 && choices.length <= 12;

function ValueField({ attribute, value }: { attribute: ProfileAttribute; value?: AttributeValue }): ReactNode {
  const { displayName: label, type, choices, person } = attribute;
  const name = attributeField(attribute.name);
  const held = [value ?? []].flat().map(String);
  // With a value from before the choices were narrowed.
  const offered = [...new Set([...held, ...choices])];
  if (isTicked(attribute))
    return (
      <fieldset className="flex min-w-0 flex-wrap gap-x-4">
        <legend className="mb-1 text-[13px] font-medium">{label}</legend>
        {offered.map((choice) => (
          <Choice key={choice} name={name} value={choice} label={choice} defaultChecked={held.includes(choice)} />
        ))}
      </fieldset>
    );
  if (type === "text" && choices.length > 0)
    return (
      <SelectField
        {...{ name, label }}
        defaultValue={held[0]}
        choices={[["", "None"], ...offered.map((choice): [string, string] => [choice, choice])]}
      />
    );
  if (type === "date") return <DayField {...{ name, label }} defaultValue={valueText(value)} />;
  const hint = type === "list" ? "Separate several with semicolons." : person?.name;
  return (
    <TextField
      {...{ name, label, hint }}
      type={type === "number" ? "number" : "text"}
      step="any"
      defaultValue={valueText(value)}
    />
  );
}
