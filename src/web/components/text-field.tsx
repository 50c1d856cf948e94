/** A labelled field whose text is passed on as it is; whoever uses it says what is wrong with it. Empty is undefined. */
export function TextField({
  label,
  value,
  hint,
  wide,
  onText,
}: {
  label: string;
  value?: string;
  hint: string;
  wide?: boolean;
  onText(text: string | undefined): void;
}) {
  return (
    <label class={wide ? "wide" : ""}>
      <span>{label}</span>
      <input
        type="text"
        value={value ?? ""}
        placeholder={hint}
        spellcheck={false}
        onInput={({ currentTarget }) => onText(currentTarget.value || undefined)}
      />
    </label>
  );
}
