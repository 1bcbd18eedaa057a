box (List Qubit) id
