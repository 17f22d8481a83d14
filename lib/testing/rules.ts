import { define, editPerson, must, newPerson, root } from "./site";

export const ruled = (path, filter, fields = {}) => ({
  type: "group.ensure",
  group: { path },
  fields: { filter, ...fields },
  overwrite: true,
});

export const setValues = (name, attributes) => editPerson(name, { attributes });

export const BIOLOGY = 'department eq "Biology"';

/** Ada and Bo are in Biology, and Cy in Physics. Administrators edit departments, and only they see them. */
export const threePeople = () =>
  must(
    root,
    define("department", { editedBy: "admins" }),
    newPerson("ada", { attributes: { department: "Biology" } }),
    newPerson("bo", { attributes: { department: "biology" } }),
    newPerson("cy", { attributes: { department: "Physics" } }),
  );
