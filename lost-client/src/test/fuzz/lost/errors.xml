<errors source="a.test"><notFound message="no"/></errors>
