<redirect target="b.test" source="a.test"/>
