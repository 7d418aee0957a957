// The call that is shown is named in the address, so that it can be sent to a colleague.

export const linkTo = (id) => `#${new URLSearchParams({ call: id })}`;

export const linkedCall = () => new URLSearchParams(location.hash.slice(1)).get("call");
