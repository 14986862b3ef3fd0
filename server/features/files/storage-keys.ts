/** Where a file's parts lie in storage. */

type Owned = { id: string; ownerId: string };

export const folderOf = ({ ownerId, id }: Owned) => `${ownerId}/${id}`;
export const partKey = (file: Owned, index: number) => `${folderOf(file)}/${index}`;
