interface Props<Value extends string> {
  label: string;
  value: Value;
  options: readonly Value[];
  textOf?: (option: Value) => string;
  onChoose(value: Value): void;
}

/** A labelled drop-down. A value from a link that is not among the options is shown too. */
export function Choice<Value extends string>({ label, value, options, textOf = String, onChoose }: Props<Value>) {
  return (
    <label>
      <span>{label}</span>
      <select aria-label={label} value={value} onChange={(event) => onChoose(event.currentTarget.value as Value)}>
        {(options.includes(value) ? options : [value, ...options]).map((option) => (
          <option key={option} value={option}>
            {textOf(option)}
          </option>
        ))}
      </select>
    </label>
  );
}
